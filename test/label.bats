#!/usr/bin/env bats
# tvseg-label, and through it the reading of segment tables.

load common

five_rows() {
    table y 1.50 2 NA 4 5 >data.tsv
}

# refuses_table TEXT HEADER ROW...
refuses_table() {
    table "${@:2}" >segments.tsv
    refuses 1 "$1" tvseg-label -s segments.tsv data.tsv
    same "$output" ''
}

@test "label: rows pass through with their segment and state" {
    five_rows
    table 'series start end state' 'other 1 2 2' 'other 3 4 1' 'other 5 5 2' |
        tvseg-label data.tsv >out
    same "$(xargs <out)" 'y segment state 1.50 1 2 2 1 2 NaN 2 1 4 2 1 5 3 2'
}

@test "label: the data may come on stdin, and a table without states adds none" {
    five_rows
    table 'start end' '1 2' '3 5' >segments.tsv
    tvseg-label -s segments.tsv <data.tsv >out
    same "$(head -n 1 out | xargs): $(values segment out)" 'y segment: 1 1 2 2 2'
}

@test "label: labelling again replaces the columns" {
    five_rows
    table 'start end state' '1 5 1' | tvseg-label data.tsv >once.tsv
    table 'start end state' '1 2 1' '3 5 2' >segments.tsv
    tvseg-label -q -s segments.tsv once.tsv | cmp - <(tvseg-label -s segments.tsv data.tsv)
}

@test "label: several files, and series whose rows are interleaved" {
    table 'series start end' 'b 1 1' 'b 2 2' 'a 1 2' >segments.tsv
    table y 1 2 >a.tsv
    table y 3 4 >b.tsv
    same "$(tvseg-label -s segments.tsv a.tsv b.tsv | xargs)" 'y series segment 1 a 1 2 a 1 3 b 1 4 b 2'
    table 'host y' 'a 1' 'b 3' 'a 2' 'b 4' >both.tsv
    same "$(tvseg-label -s segments.tsv --by host both.tsv | values segment)" '1 1 1 2'
}

@test "label: each row comes once for each lambda" {
    table y 1 2 >data.tsv
    table 'lambda start end' '9 1 2' '0.5 1 1' '0.5 2 2' | tvseg-label data.tsv >out
    same "$(xargs <out)" 'y lambda segment 1 9 1 1 0.5 1 2 9 1 2 0.5 2'
}

@test "label: a series without segments is named and left out" {
    table 'series y' 'a 1' 'b 2' 'c 3' >data.tsv
    table 'series start end' 'a 1 1' 'c 1 1' >segments.tsv
    refuses 1 'series "b" has no segments' tvseg-label -s segments.tsv data.tsv
    same "$(values y <<<"$output")" '1 3'
    table 'series start end' 'b 1 1' >segments.tsv
    refuses 1 'series "a" has no segments' tvseg-label -s segments.tsv data.tsv
    same "$(values y <<<"$output")" 2
    same "$(head -n 2 data.tsv | tvseg-label -s segments.tsv | values y)" 1
    refuses_table 'series "d" is not in the data' 'series start end' 'd 1 1'
}

@test "label: segments that don't fit leave the old file" {
    (echo y && seq 50000) >data.tsv
    echo old >out
    for end in 49999 50001; do
        table 'start end' "1 $end" >segments.tsv
        refuses 1 "end at row $end, but the data has 50000 rows" \
            tvseg-label -o out -s segments.tsv data.tsv
        same "$(cat out*)" old
    done
}

@test "segment tables: joined, sorted, or saved by R, pandas or a spreadsheet" {
    table 'series y' 'a 1' 'a 2' 'a 3' 'b 4' >data.tsv
    header='series start end state'
    table "$header" 'a 1 2 1' 'a 3 3 2' 'b 1 1 1' | tvseg-label data.tsv >expected
    table "$header" 'b 1 1 1' "$header" 'a 3 3 2' 'a 1 2 1' >joined
    printf '"","series","start","end","state"\n"1","a",1,2e+00,1\n"2","a",3,3,2\n"3","b",1,1,1\n' >r
    printf ',series,start,end,state\n0,a,1.0,2.0,1\n1,a,3.0,3.0,2\n2,b,1.0,1.0,1\n' >pandas
    printf '\357\273\277Series;Start;End;mean_y;State\r\na;1;2;1,5;1\r\na;3;3;3;2\r\nb;1;1;4;1\r\n' >sheet
    for file in joined r pandas sheet; do
        tvseg-label -s $file data.tsv | cmp - expected
    done
}

@test "segment tables: states may be words, and names may hold quotes" {
    printf 'series,y\n"a ""b""",1\nc,2\n' >data.csv
    printf 'series,start,end,state\n"a ""b""",1,1,on\nc,1,1,off\n' | tvseg-label data.csv >out
    same "$(values state out)" 'on off'
}

@test "segment tables: a fault is named with its line" {
    five_rows
    refuses_table 'segments.tsv:3: series "segments" has a gap: no segment holds rows 3 to 3' \
        'start end' '1 2' '4 5'
    refuses_table 'segments.tsv:2: series "segments" has a gap' 'start end' '2 5'
    refuses_table 'segments.tsv:3: series "segments": the segment from row 3 overlaps' \
        'start end' '1 3' '3 5'
    refuses_table 'segments.tsv:4: series "x" is in the table twice, first at segments.tsv:2' \
        'series start end' 'x 1 2' 'x 3 5' 'x 1 5'
    refuses_table 'segments.tsv:3: the segment ends at row 2, before' 'start end' '1 2' '3 2'
    refuses_table 'segments.tsv:2: column "start": "0" is not a whole number' 'start end' '0 5'
    refuses_table 'segments.tsv:2: column "end": "4.5"' 'start end' '1 4.5'
    refuses_table 'segments.tsv:2: column "end": "1e300" is too large' 'start end' '1 1e300'
    refuses_table 'segments.tsv:3: column "end": "5x"' 'start end' '1 2' '3 5x'
    refuses_table 'segments.tsv:3: column "state"' 'start end state' '1 2 1' '3 5 0'
    refuses_table 'no column "start": this is not a segment table' 'from to' '1 5'
}

@test "--by-time gives each row the segment of its step, and none outside them" {
    awk 'BEGIN { print "time_ms\ty"; for (i = 0; i < 600; i++) { t += 1 + i % 5 * 50; print t "\t" (t >= 30000) * 9 + i * 7 % 5 } }' >in.tsv
    tvseg-resample --every 1s in.tsv | tvseg-fit -n 2 >segments.tsv
    tvseg-label --by-time in.tsv <segments.tsv >out.tsv
    same "$(awk 'NR > 1 { print ($1 >= 30000), $3 }' out.tsv | uniq)" $'0 1\n1 2'
    printf 'time_ms\ty\n-1\t0\n60999\t0\n61000\t0\n5\t0\n' >in.tsv
    same "$(tvseg-label -t time_ms --by-time in.tsv <segments.tsv 2>warnings | cut -f 3 | paste -s)" $'segment\tNaN\t2\tNaN\t1'
    grep -q '2 rows lie outside' warnings
    cut -f 1-5 segments.tsv >bare.tsv
    refuses 2 'no start_time' tvseg-label -t time_ms --by-time -s bare.tsv -o out.tsv in.tsv
}

@test "--by-time takes a rate for a time column" {
    cut -f 2 "$SAMPLES/nile.tsv" >flow.tsv
    tvseg-resample --rate 8 --every 0.5s flow.tsv | tvseg-fit -n 2 >segments.tsv
    same "$(tvseg-label --by-time --rate 8 flow.tsv <segments.tsv | grep -c $'\t1$')" 28
    refuses 2 'needs a time column' tvseg-label --by-time -s segments.tsv flow.tsv
}

@test "--fitted is the line that --rows gives, by row and by time" {
    tvseg-fit -m lsq --trend -n 2 "$SAMPLES/nile.tsv" >segments.tsv
    tvseg-fit -m lsq --trend -n 2 --rows "$SAMPLES/nile.tsv" | cut -f 4 >rows.tsv
    for how in '' --by-time; do
        tvseg-label --fitted $how "$SAMPLES/nile.tsv" <segments.tsv | cut -f 4 | paste - rows.tsv >both.tsv
        same "$(awk 'NR == 1 || ($1 - $2) ^ 2 > 1e-5; END { print NR }' both.tsv)" $'fit_flow\tintercept_flow\n101'
    done
}
