#!/usr/bin/env bats
# Which columns are clocks and counters, and how they plot.  unit/stamp.c has their seconds.

load common

# rows HEADER CELLS: in.csv has 60 rows of these awk expressions in i, and then a column y.
rows() {
    awk "$AWK_RANDOM"'BEGIN {
        seed = 7; OFS = ","; OFMT = CONVFMT = "%.17g"
        print "'"$1"',y"
        for (i = 0; i < 60; i++) { jitter = int(9 * uniform()); print '"$2"', normal() }
    }' >in.csv
}

# measures NAMES: the columns of in.csv that are measured by default.
measures() {
    same "$(tvseg-fit -q -m lsq -n 1 in.csv | head -n 1 | tr '\t' '\n' | sed -n 's/^mean_//p' | xargs)" "$1"
}

# dated FORMAT FIRST STEP: in.csv has 60 such times, as its second column.
dated() {
    { echo y,when,z && seq -f @%.0f "$2" "$3" $(($2 + 59 * $3)) | date -uf - "+$1" |
        awk '{ print NR % 3 "," $0 "," NR % 5 }'; } >in.csv
}

@test "no clock or counter is measured, however many there are" {
    rows 'time,seconds_elapsed,hostTimestampMs,SampleTimeFine,PacketCounter' \
        '1710000000 + i + jitter / 10, i + jitter / 10, 5000 + 1000 * i + 99 * jitter, 1e4 * i + 1e3 * jitter, i'
    measures y
    rows 'Frame,Sub Frame' 'int(i / 10) + 1, i % 10'
    measures y
    rows 'frame_number,subframe,Time (s)' 'i + int(i / 7), 0, int(100 * i / 30) / 100'
    measures y
    rows 'header.stamp.secs,header.stamp.nsecs,header.seq' '1710000000 + int(i / 8), i % 8 * 125e6 + jitter, i'
    measures y
    rows 'year,month,day,hour' '2024, 1, int(i / 24) + 1, i % 24'
    measures y
    rows 'sent,received' '946000000 + 60 * i + jitter, 946000000000 + 60000 * i + 1001 * jitter'
    measures y
}

@test "what only rises, or is named like a clock, is still measured" {
    rows 'time,bytes,cpu_time,frames_dropped,elapsed,metres' \
        'i, 1.5e9 + 7000 * i + jitter, 0.37 * i + jitter / 30, int(i * i / 50), jitter, i'
    measures 'bytes cpu_time frames_dropped elapsed metres y'
    rows 'us,sy,id' 'jitter, jitter % 2, (i < 30 ? 100 : 20)'
    measures 'us sy id y'
}

@test "stamps in any column are the time, run forwards, and plot on a calendar" {
    for format in %Y%m%d%H%M%S %Y%m%d%H%M %Y%m%d%H %Y%m%d %s %s000 %FT%H %G-W%V-%u %Y-%j %y/%m/%d; do
        echo "$format"
        dated "$format" 912470400 86400 # from 1 December 1998
        measures 'y z'
        same "$(tvseg-fit -y y in.csv 2>&1 >/dev/null)" ""
        tvseg-plot -y y in.csv >out.svg
        grep -q '>Jan 4<\|>Jan 11<' out.svg
        grep -q '>1999<' out.svg
    done
}

@test "a plot's bounds may be dates, or as the column has them" {
    for format in %Y%m%d %s; do
        dated "$format" 912470400 86400
        tvseg-plot -y y --from 1999-01-01 in.csv >date.svg
        tvseg-plot -y y --from "$(date -ud 1999-01-01 "+$format")" in.csv | cmp - date.svg
        refuses 2 'is not a date' tvseg-plot -y y --from 1999 in.csv
    done
}

@test "times of day run on past midnight" {
    dated %T 84600 60
    same "$(tvseg-fit in.csv 2>&1 >/dev/null)$(tvseg-plot in.csv 2>&1 >out.svg)" ""
    grep -q '>00:00<' out.svg
    same "$(grep -c 1970 out.svg)" 0
}

@test "a date and a number between blanks are two columns" {
    same "$(printf '%s\n' hits '2024-01-01 12' '2024-01-02 15' '2024-01-03 19' | tvseg-diff -q | values hits)" "NaN 3 4"
}
