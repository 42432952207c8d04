#!/usr/bin/env bats
# Learning from labels, windows and weights, and the rules that keep a decoder from inventing.
# shellcheck disable=SC2016,SC2154 # $1 is awk's, and Bats sets stderr

load common

# saws SEED [SCALE OFFSET]: six visits to a sawtooth and its mirror image, in correlated noise.  They
# have one mean, one spread and one spectrum.
saws() {
    awk -v seed="$1"23456 -v scale="${2:-1}" -v offset="${3:-0}" "$AWK_RANDOM"'
        BEGIN {
            print "y\tlabel"
            for (i = 0; i < 2400; i++) {
                up = int(i / 400) % 2; noise = 0.5 * noise + 0.05 * normal(); ramp = i % 20 / 20
                print offset + scale * ((up ? ramp : 0.95 - ramp) + noise) "\t" (up ? "rising" : "falling")
            }
        }'
}

# bouts SEED: twelve visits of 100 rows to three levels, 1.5 deviations apart.
bouts() {
    awk -v seed="$1"23456 "$AWK_RANDOM"'
        BEGIN {
            split("rest walk run", names, " "); print "y\tlabel"
            for (i = 0; i < 1200; i++) { k = int(i / 100) % 3; print 1.5 * k + normal() "\t" names[k + 1] }
        }'
}

# right: the share of the rows on stdin whose name is their label.
right() {
    awk -F'\t' 'NR > 1 { right += $2 == $NF } END { print right / (NR - 1) }'
}

# value MODEL PARAMETER
value() {
    awk -F'\t' -v name="$2" '$1 == name { printf "%s%s", (n++ ? " " : ""), $1 == "name" ? $3 : $5 }' "$1"
}

# change FIRST LAST VALUE: the rows on stdin, with an awk expression for y in those rows.
change() {
    awk -F'\t' -v OFS='\t' "NR > $1 && NR <= $2 + 1 { \$1 = $3 } 1"
}

shortest() {
    values length | tr ' ' '\n' | sort -n | head -n 1
}

@test "names survive from a column of labels to every tool" {
    bouts 1 >seen.tsv
    tvseg-model --label label seen.tsv >bouts.model
    same "$(value bouts.model name)" "rest walk run"
    tvseg-decode bouts.model seen.tsv >decoded.tsv
    same "$(values name decoded.tsv | cut -d' ' -f 1-4), $(values state decoded.tsv | cut -d' ' -f 1-4)" \
        "rest walk run rest, 1 2 3 1"
    tvseg-model -s decoded.tsv seen.tsv >again.model
    same "$(value again.model name)" "rest walk run"
    at_least "$(tvseg-label -s decoded.tsv seen.tsv | right)" 0.97
    tvseg-decode --rows bouts.model seen.tsv >rows.tsv
    tvseg-decode -q --rows bouts.model rows.tsv | cmp - rows.tsv
    same "$(tvseg-sim -n 3000 bouts.model | cut -f 2,3 | sort -u | xargs)" "1 rest 2 walk 3 run label name"
}

@test "labels that are whole numbers stay the states' numbers" {
    bouts 1 | sed 's/rest/7/; s/walk/2/; s/run/30/' >seen.tsv
    same "$(tvseg-model --label label seen.tsv | tvseg-decode - seen.tsv | values state | cut -d' ' -f 1-3)" "7 2 30"
}

@test "a few labelled rows and a table of the same bouts give one model" {
    bouts 2 >all.tsv
    awk -F'\t' -v OFS='\t' 'NR > 1 && (NR > 301 || (NR - 2) % 100 >= 30) { $2 = "" } 1' all.tsv >few.tsv
    tvseg-model -q --label label few.tsv >few.model
    table 'start end label' '1 30 rest' '101 130 walk' '201 230 run' | tvseg-model -q -p 2 all.tsv | cmp - few.model
    at_least "$(tvseg-decode --rows few.model all.tsv | right)" 0.95
}

@test "unlabelled rows teach the length of a visit, unless they are of another kind" {
    # From 30 labels a state, that works in about three draws of five.
    taught=0
    for draw in 9 8 7 6 5 4 3 2; do
        bouts $draw | awk -F'\t' -v OFS='\t' 'NR > 1 && (NR > 301 || (NR - 2) % 100 >= 30) { $2 = "" } 1' >few.tsv
        tvseg-model -q -p 0 --label label few.tsv >few.model
        if near "$(value few.model duration_mean | cut -d' ' -f 1,3,5)" "100 100 100" 25; then
            taught=$((taught + 1))
        fi
    done
    at_least $taught 2
    change 600 1200 '40 + NR % 7' <few.tsv | tvseg-model -q -p 0 --label label - >other.model
    near "$(value other.model mean)" "0 1.5 3" 0.5
}

@test "windows tell apart wave shapes, in a file and live" {
    saws 1 | tvseg-model --label label - >saws.model
    at_least "$(value saws.model windows)" 1
    saws 2 >new.tsv
    same "$(tvseg-decode saws.model new.tsv | values name)" "falling rising falling rising falling rising"
    tvseg-decode --rows saws.model new.tsv >rows.tsv
    at_least "$(right <rows.tsv)" 0.97
    at_least "$(tvseg-decode --follow saws.model new.tsv | right)" 0.85
    at_least "$(tvseg-decode --follow --delay 400 saws.model new.tsv | right)" 0.97
    at_least "$(awk -v OFS='\t' 'NR > 1 && NR % 17 == 0 { $1 = "NA" } NR == 700 { $1 = 1e300 } 1' new.tsv |
        tvseg-decode -q --rows saws.model | right)" 0.9
    saws 1 | tvseg-model -j 1 --label label - | cmp - saws.model
}

@test "rows that are independent keep their full weight, and need no windows" {
    bouts 1 | tvseg-model -p 0 --label label - >bouts.model
    same "$(value bouts.model row_weight) $(value bouts.model windows)" "1 0"
}

@test "a slow wander within a state is no change of state" {
    awk -v seed=5 "$AWK_RANDOM"'BEGIN { print "y\tlabel"
        for (i = 0; i < 8000; i++) { k = int(i / 2000) % 2; print k + sin(i / 16) + 0.1 * normal() "\tk" k } }' >wander.tsv
    tvseg-model -p 0 --label label wander.tsv >wander.model
    near "$(tvseg-decode wander.model wander.tsv | values end)" "2000 4000 6000 8000" 40
}

@test "a relative model carries over to another scale, and says so in its table" {
    bouts 1 >seen.tsv
    bouts 2 | change 1 1200 '100 + 30 * $1' >large.tsv
    tvseg-model --label label seen.tsv | tvseg-decode - seen.tsv |
        awk -v OFS='\t' '{ print $0, (NR == 1 ? "relative" : 1) }' | tvseg-model seen.tsv >relative.model
    tvseg-decode relative.model large.tsv >decoded.tsv
    at_least "$(tvseg-score -s decoded.tsv large.tsv | values accuracy)" 0.97
    near "$(values mean_y decoded.tsv | cut -d' ' -f 1-3)" "100 145 190" 10
    same "$(tvseg-decode --rows relative.model large.tsv | values state)" \
        "$(tvseg-label -s decoded.tsv large.tsv | values state)"
    at_least "$(tvseg-decode --follow --delay 20 relative.model large.tsv | sed 2,301d | right)" 0.9
    tvseg-model -s decoded.tsv large.tsv >again.model
    tvseg-model --relative --label label seen.tsv >asked.model
    same "$(value again.model relative) $(value asked.model relative)" "1 1"
}

@test "--min-length leaves no shorter visit" {
    bouts 1 | tvseg-model -p 0 --label label - >bouts.model
    bouts 2 | change 41 48 4 | change 1195 1200 -1 >blips.tsv
    at_least 12 "$(tvseg-decode bouts.model blips.tsv | shortest)"
    tvseg-decode --min-length 2s --rate 20 bouts.model blips.tsv >long.tsv
    at_least "$(shortest <long.tsv)" 40
    at_least "$(tvseg-score -s long.tsv blips.tsv | values accuracy)" 0.95
    same "$(tvseg-decode --rows --min-length 40 bouts.model blips.tsv | values state)" \
        "$(tvseg-label -s long.tsv blips.tsv | values state)"
    at_least "$(tvseg-decode --follow --delay 40 --min-length 40 bouts.model blips.tsv | cut -f 3 | sed 1d |
        uniq -c | sort -n | awk 'NR == 1 { print $1 }')" 40
    same "$(tvseg-decode --min-length 5000 bouts.model blips.tsv | values length)" 1200
}

@test "a long gap is warned of, and --max-gap gives it no state" {
    bouts 1 | tvseg-model --label label - >bouts.model
    bouts 2 | change 21 30 '"NA"' | change 301 600 '"NA"' >lost.tsv
    for mode in --digits=7 --rows --follow; do
        run --separate-stderr tvseg-decode $mode bouts.model lost.tsv
        [[ $stderr == *"a gap from row 301"* ]]
    done
    run --separate-stderr tvseg-decode --max-gap 10 bouts.model lost.tsv
    [[ $stderr != *"a gap from"* ]]
    same "$(awk '$NF == "NaN" { print $3, $4, $(NF - 1) }' <<<"$output")" "301 600 NaN"
    for mode in --rows "--follow --delay 10"; do
        # shellcheck disable=SC2086 # several words
        same "$(tvseg-decode -q $mode --max-gap 10 bouts.model lost.tsv | grep -n 'NaN$' | sed -n '1p; $p' | cut -d: -f 1 | xargs)" "302 601"
    done
    same "$(tvseg-decode -q --max-gap 0 --min-length 25 bouts.model lost.tsv | head -n 2 | cut -f 3,4 | xargs)" "start end 1 30"
}

@test "--unknown marks what fits no state, and not a lone wild row" {
    bouts 1 | tvseg-model -p 0 --label label - >bouts.model
    bouts 2 | change 150 150 99 | change 401 500 '6 * sin(NR * NR)^3 * 3' | change 801 900 '$1 + 9' >novel.tsv
    tvseg-decode --unknown bouts.model novel.tsv >decoded.tsv
    near "$(awk '$(NF - 1) == "NaN" { print $3, $4 }' decoded.tsv | xargs)" "401 500 801 900" 5
    near "$(tvseg-decode --follow --delay 10 --unknown bouts.model novel.tsv | grep -c 'NaN$')" 200 10
    same "$(tvseg-model -q -s decoded.tsv novel.tsv | grep -c ^share)" 3
    refuses 1 "learn it again" tvseg-decode --unknown "$ROOT/test/formats/lsq.model" novel.tsv
}

@test "loglik is the mean log density of a segment's rows" {
    bouts 1 >seen.tsv
    tvseg-model -p 0 --label label seen.tsv >bouts.model
    expected=$(awk -v mean="$(value bouts.model intercept)" -v sd="$(value bouts.model sigma)" '
        NR > 1 && NR <= 51 { sum -= (($1 - mean) / sd) ^ 2 / 2 + log(sd * 2.5066283) } END { print sum / 50 }' seen.tsv)
    near "$(head -n 51 seen.tsv | tvseg-decode --loglik bouts.model | values loglik)" "$expected" 1e-4
}

@test "a model of many states lists only the transitions that it saw" {
    awk -v seed=1 "$AWK_RANDOM"'BEGIN { print "y\tlabel"
        for (i = 0; i < 2000; i++) { k = int(i / 10) % 50 + 1; print 10 * k + normal() "\t" k } }' >ring.tsv
    tvseg-model -p 0 --label label ring.tsv >ring.model
    same "$(grep -c ^transition ring.model)" 50
    same "$(tac ring.tsv | sed '$d' | cat <(head -n 1 ring.tsv) - | tvseg-decode --rows ring.model | right)" 1
}

@test "a damaged part of format 2 is named" {
    edit() {
        edit_model "$ROOT/test/formats/windows.model" "$1"
    }
    edit '$1 == "name" && $2 == 2 { next }'
    refuses 1 "should be the name in state 2" tvseg-sim edited.model
    edit '$1 == "swings" { $5 = 3 }'
    refuses 1 "swings must be" tvseg-sim edited.model
    edit '$1 == "axis_sd" { $5 = 0 }'
    refuses 1 "axis_sd is 0" tvseg-sim edited.model
    edit '$1 == "window" { $5 *= 2 }'
    refuses 1 "this row should be the centre" tvseg-sim edited.model
}

@test "a model that ends early is refused, wherever it ends" {
    local model=$ROOT/test/formats/windows.model line
    awk -F'\t' 'NR > 2 && !seen[$1]++ && $1 != "checksum" { print NR }' "$model" >lines.txt
    at_least "$(wc -l <lines.txt)" 30
    while read -r line; do
        { head -n $((line - 1)) "$model" && printf 'checksum\t\t\t\tunchecked\n'; } >short.model
        refuses 1 "not a valid model" tvseg-sim short.model
    done <lines.txt
    refuses 1 "stdin:20: the model file is truncated" tvseg-sim < <(head -n 20 "$model")
}

@test "a column of labels draws no note, whatever its name and its gaps" {
    series 200 'e + 5 * (t >= 100)' |
        awk '{ print $1 "\t" (NR == 1 ? "act" : NR < 50 ? "rest" : NR > 150 ? "walk" : "") }' >some.tsv
    same "$(tvseg-model --label act some.tsv 2>&1 >/dev/null)" ""
}

@test "labels that can't be learned from are refused" {
    table 'y label' '1 NA' '2 NA' >bare.tsv
    refuses 1 'no row has a label in column "label"' tvseg-model --label label bare.tsv
    refuses 1 '"y" has no values' tvseg-model --label label -y y <(table 'y label' 'NA a' 'NA b')
    refuses 2 "lable" tvseg-model --label lable bare.tsv
    refuses 2 "not both" tvseg-model --label label -s bare.tsv bare.tsv
    refuses 1 "two parts" tvseg-model --label label -y label bare.tsv
    refuses 2 "column of classes with -y" tvseg-model --label label -m softmax bare.tsv
    table 'start end state' '1 2 NaN' >none.tsv
    refuses 1 "no segment has a state" tvseg-model -s none.tsv bare.tsv
    table 'start end state' '2 3 rest' >beyond.tsv
    refuses 1 "the data has 2 rows" tvseg-model -s beyond.tsv bare.tsv
}
