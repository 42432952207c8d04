#!/usr/bin/env bats
# Formats that are not tables, and the scripts that convert motion capture, under each awk there is.
# shellcheck disable=SC2154 # Bats sets stderr and output

load common

EXPORTS=$CASES/exports

awks() {
    for name in awk mawk gawk original-awk; do command -v $name || true; done
}

@test "JSON is named however it is laid out, and tables that look like it are not" {
    for text in '[\n  {\n    "a": 1\n  }\n]' '{\n  "a": [1, 2]\n}' '[1.5, null, 2]' '[\n1,\n2\n]' \
        '[[1, 2], [3, 4]]' '\xef\xbb\xbf { "a": 1 }\n{ "a": 2 }' "[\n$(seq -f '%g,' 300)\n1]"; do
        printf '%b\n' "$text" >in.json
        refuses 1 'in.json: this is JSON; convert it' tvseg-fit in.json
    done
    for header in '[s]\t[m]' '[0,10)\t[10,20)' '{\n"site": 1\n}\n\na\tb'; do
        same "$(printf '%b\n' "$header" '1\t2' '3\t5' | tvseg-diff -q | tail -n 1 | xargs)" "2 3"
    done
}

@test "AMC and BVH are named, with their scripts" {
    refuses 1 'walk.amc: this is AMC motion capture; convert it with awk -f' tvseg-fit "$EXPORTS/walk.amc"
    [[ $stderr == */amc.awk ]]
    refuses 1 'walk.bvh: this is BVH motion capture; convert it with awk -f' tvseg-fit "$EXPORTS/walk.bvh"
    [[ $stderr == */bvh.awk ]]
    same "$(tvseg-fit -n 1 --skip 13 "$EXPORTS/walk.bvh" | values end)" 205
}

@test "both scripts give the same motion the same numbers" {
    for awk in $(awks); do
        "$awk" -f "$SAMPLES/amc.awk" "$EXPORTS/walk.amc" >amc.tsv
        sed 's/$/\r/' "$EXPORTS/walk.bvh" | "$awk" -f "$SAMPLES/bvh.awk" >bvh.tsv
        same "$(sed -n '1p;3p' amc.tsv | cut -f 1,2,8,11 | xargs)" "frame root_1 lowerback_1 rtibia_1 2 2.141 2.14 2.58"
        same "$(sed -n '1p;4p' bvh.tsv | cut -f 1,2,7 | xargs)" "time Hips_Xposition Hips_Yrotation 0.016666 0.965 -33.324"
        same "$(sed 1d amc.tsv | cut -f 2-7)" "$(sed -n "2,$(wc -l <amc.tsv)p" bvh.tsv | cut -f 2-7)"
    done
    same "$(tvseg-fit -n 1 bvh.tsv 2>&1 | values end_time)" 1.699932
}

@test "a skeleton names AMC's channels, whose bones may come in any order" {
    printf '%s\n' ':version 1.10' :root ' order TX RZ' :bonedata ' begin' ' name knee' ' dof rx' ' end' \
        :hierarchy ' begin' ' root knee' ' end' >a.asf
    printf '%s\r\n' :DEGREES 1 'root 1 2' 'knee 3' 2 'knee 6' 'root 4 5' >a.amc
    for awk in $(awks); do
        same "$("$awk" -f "$SAMPLES/amc.awk" a.asf a.amc | xargs)" "frame root_tx root_rz knee_rx 1 1 2 3 2 4 5 6"
    done
}

@test "a damaged motion is an error with its line, and no table" {
    sed 10d "$EXPORTS/walk.amc" >short.amc
    sed '20s/ [^ ]*$//' "$EXPORTS/walk.bvh" >short.bvh
    for awk in $(awks); do
        refuses 1 'short.amc:11: frame 2 lacks lowerback' "$awk" -f "$SAMPLES/amc.awk" short.amc
        same "$output" ""
        refuses 1 'short.bvh:20: 5 values, but the hierarchy has 6 channels' "$awk" -f "$SAMPLES/bvh.awk" short.bvh
        same "$output" ""
        refuses 1 'not an AMC file' "$awk" -f "$SAMPLES/amc.awk" short.bvh
        refuses 1 'no frames' "$awk" -f "$SAMPLES/bvh.awk" short.amc
    done
}
