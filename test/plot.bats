#!/usr/bin/env bats

load common

# Two levels of twenty rows, whose labels are the other way round from their states.
two_levels() {
    awk 'BEGIN { print "y\tlabel"; for (i = 0; i < 40; i++) print (i < 20 ? 1 : 9) + i % 2 "\t" (i < 20 ? "low" : "high") }' >data.tsv
    table 'start end mean_y sd_y state' '1 20 1.5 0.5 2' '21 40 9.5 0.5 1' >segments.tsv
}

# texts FILE: all the words of an SVG, between bars.
texts() {
    printf '|%s' "$(sed -n 's/.*>\(.*\)<\/text>$/\1/p' "$1" | tr '\n' '|')"
}

# says TEXT FILE: the SVG has these labels, one after the other.
says() {
    [[ $(texts "$2") == *"|$1|"* ]] || same "$(texts "$2")" "... $1 ..."
}

# pieces CLASS FILE: how many separate pieces the paths of that class have.
pieces() {
    grep "class=\"$1\"" "$2" | sed 's/.* d=//' | tr -cd 'Mm' | wc -c
}

is_sound() {
    same "$(tail -n 1 "$1")" '</svg>'
    same "$(grep -c -i -E '[-" Ml](nan|inf)|[0-9]{12}[ "]' "$1")" 0
    if command -v xmllint >/dev/null; then xmllint --noout "$1"; fi
}

ascii() {
    LC_ALL=C tvseg-plot --format text "$@"
}

@test "plot: a series has its bands, fit, spread, legend and strips" {
    two_levels
    tvseg-plot data.tsv <segments.tsv >out.svg
    is_sound out.svg
    same "$(for class in data band fit spread; do pieces $class out.svg; done | xargs)" '1 2 3 3'
    says 'state|1|2|truth|high|low|data|y' out.svg
}

@test "plot: text is ASCII without UTF-8, and labels take their states' symbols" {
    two_levels
    ascii --width 46 --height 20 data.tsv <segments.tsv >out
    same "$(LC_ALL=C tr -d ' -~\n' <out)" ''
    same "$(awk '{ if (length > most) most = length } END { print NR, most }' out)" '18 46'
    same "$(head -n 1 out | xargs)" 'truth 1 high 2 low'
    grep -q -x -E 'state 2{20}1{20}' out
    grep -q -x -E 'truth 2{20}1{20}' out
}

@test "plot: a terminal gets text of its size, in colour unless NO_COLOR" {
    command -v script >/dev/null || skip "no script"
    two_levels
    on_terminal() {
        env -u COLUMNS -u LINES LC_ALL=C.UTF-8 TERM=xterm NO_COLOR="$1" \
            script -qec 'stty cols 66 rows 30; tvseg-plot -s segments.tsv data.tsv' /dev/null </dev/null
    }
    on_terminal '' | grep -q $'\e\\[0;38;5;'
    on_terminal 1 | tr -d '\r' >out
    same "$(wc -l <out) $(grep -c $'\e' out)" '28 0'
    grep -q -x -E 'state 2{30}1{30}' out
    grep -q '┤' out
}

@test "plot: data alone, from a file or a pipe" {
    tvseg-plot "$SAMPLES/nile.tsv" </dev/null >out.svg
    says '1900|1890|1880' out.svg
    same "$(pieces fit out.svg)" 0
    tvseg-plot --name nile <"$SAMPLES/nile.tsv" | cmp - out.svg
    echo unread | tvseg-plot --no-segments "$SAMPLES/nile.tsv" | cmp - out.svg
}

@test "plot: a slope rises from the intercept at the segment's start" {
    (echo y && seq 0 2 78) >data.tsv
    table 'start end intercept_y slope_y' '1 40 0 2' | ascii --width 46 --height 16 data.tsv >out
    same "$(sed -n '2,11p' out | grep -c =)" 10
    sed -n 2p out | grep -q '=$'
    sed -n 11p out | grep -q '^ *0+='
}

@test "plot: missing values and pauses in time are gaps" {
    table y 1 2 NA 4 5 NA 7 NA 9 9 | tvseg-plot -q >out.svg
    same "$(pieces data out.svg)" 4
    (table 'time y' && seq 50 | sed 's/.*/&\t1/' && seq 901 950 | sed 's/.*/&\t2/') | tvseg-plot >out.svg
    same "$(pieces data out.svg)" 2
}

@test "plot: dates, epoch numbers and reversed times make a calendar" {
    table 'time y' '2024-03-01 1' '2024-03-02 2' '2024-03-03 1' >iso.tsv
    table 'time y' '01/03/2024 1' '02/03/2024 2' '03/03/2024 1' >european.tsv
    table 'time y' '1709251200000 1' '1709337600000 2' '1709424000000 1' >epoch.tsv
    TZ=Asia/Tokyo tvseg-plot --width 400 <iso.tsv >out.svg
    says 'Mar 3|Mar 2|Mar 1|2024' out.svg
    tvseg-plot --width 400 <european.tsv | cmp - out.svg
    tvseg-plot --width 400 <epoch.tsv | cmp - out.svg
    sort -r iso.tsv | ascii -q --width 44 | grep -q 'Mar 3 .* Mar 2 .* Mar 1'
}

@test "plot: times out of order give way to rows, with a warning" {
    table 'time y' '5 1' '1 2' '9 1' '2 2' '7 1' | tvseg-plot >out.svg 2>err
    grep -q 'the axis counts rows' err
    says '2|1|row' out.svg
}

@test "plot: --from and --to narrow the axis" {
    two_levels
    ascii --from 16 --to 35 --width 46 data.tsv <segments.tsv | grep -q -x -E 'state 2{10}1{30}'
    tvseg-plot --from 2024-03-04T05:00 --to '2024-03-04 06:00' "$SAMPLES/pump.tsv" </dev/null >out.svg
    says '06:00|05:55' out.svg
    refuses 2 '--from: "300" is not a date' tvseg-plot --no-segments --from 300 "$SAMPLES/pump.tsv"
    refuses 1 'no rows between' tvseg-plot --no-segments --from 41 data.tsv
}

@test "plot: a title heads any figure, on as many lines as it needs" {
    two_levels
    ascii --width 30 --title 'What the new allocator did to the latency' data.tsv <segments.tsv >out
    same "$(head -n 2 out)" $'What the new allocator did to\nthe latency'
    same "$(wc -l <out)" 22
    tvseg-plot --kind modes --title 'a < b' <segments.tsv >out.svg
    is_sound out.svg
    says 'a &lt; b' out.svg
}

@test "plot: --log spaces decades evenly, and leaves out what is not positive" {
    table y 1 10 100 1000 0 -5 1000 100 | tvseg-plot --log --ymin 1 --ymax 1000 >out.svg 2>err
    grep -q 'leaves out 2 values of 0 or less' err
    same "$(pieces data out.svg)" 2
    near "$(grep -m 1 'class="data"' out.svg | sed 's/.*l\([^M]*\)M.*/\1/; s/[0-9]*-\([0-9]*\)/\1/g')" '747 747 747' 1
    says '1|3|10|30|100|300|1000' out.svg
}

@test "plot: --ymin and --ymax end the axis, and what lies beyond is drawn at the edge" {
    table y -90 2 4 6 90 >data.tsv
    tvseg-plot --ymin -10 --ymax 10 <data.tsv >out.svg
    says 'y|-10|-5|0|5|10' out.svg
    table y -10 2 4 6 10 | tvseg-plot --ymin -10 --ymax 10 | cmp - out.svg
    for limits in '--ymin 500' '--ymax -500' '--log --ymax 1e-320' '--log --ymin 1.7e308' \
        '--ymin 1 --ymax 1.0000000000000002' '--log --ymin 1 --ymax 1.0000000000000002'; do
        # shellcheck disable=SC2086 # several options
        tvseg-plot -q $limits <data.tsv >out.svg
        is_sound out.svg
    done
    refuses 2 'less than --ymax' tvseg-plot --ymin 3 --ymax 3 --no-segments data.tsv
    refuses 2 'above 0' tvseg-plot --log --ymin 0 --no-segments data.tsv
}

@test "plot: a change is marked with its time and percentage, or its size where levels are negative" {
    table 'start end mean_a mean_b' '1 2 40 -1' '3 4 50 1.5' >segments.tsv
    marks() {
        table 'time a b' "$1 40 -1" "$2 40 -1" "$3 50 1.5" "$4 50 1.5" >data.tsv
        tvseg-plot data.tsv <segments.tsv | sed -n 's/.*>\(.*: .*\)<.*/\1/p' | paste -s -d '|'
    }
    same "$(marks 2024-03-0{1,2,3,4})" '2024-03-03: +25%|2024-03-03: +2.5'
    same "$(marks 2024-03-01T{00,12}:00 2024-03-02T{00,11}:00)" 'Mar 2 00:00: +25%|Mar 2 00:00: +2.5'
    same "$(marks 2024-03-01T09:30:0{1,2,3,4})" '09:30:03: +25%|09:30:03: +2.5'
    same "$(marks 1 1.5 2 2.5)" '2: +25%|2: +2.5'
}

@test "plot: a rise from next to nothing has no percentage, but a thousandfold slowdown has" {
    table y 0 0.02 75 75 >data.tsv
    table 'start end mean_y sd_y' '1 2 0.01 0.02' '3 4 75 1' | ascii data.tsv | grep -q 'row 3: +75$'
    table 'start end mean_y sd_y' '1 2 0.075 0.01' '3 4 75 1' | ascii data.tsv | grep -q 'row 3: +99900%$'
}

@test "plot: where marks would collide, the largest changes keep theirs, whole" {
    awk 'BEGIN { print "y"; for (i = 0; i < 100; i++) print i < 40 ? 10 : i < 44 ? 11 : i < 48 ? 33 : i < 52 ? 34 : i < 56 ? 35 : i < 60 ? 36 : 18 }' >data.tsv
    table 'start end mean_y' '1 40 10' '41 44 11' '45 48 33' '49 52 34' '53 56 35' '57 60 36' '61 100 18' |
        ascii --width 60 data.tsv >out
    grep -q 'row 45: +200%' out
    grep -q 'row 61: -50%' out
    same "$(sed -n 2,3p out | sed 's/row [0-9]*: [-+][0-9.]*%//g' | tr -d ' :\n')" ''
}

@test "plot: series of much the same dates share an axis" {
    table 'series time y' 'a 2024-03-0'{1,2,3,4}' 1' 'b 2024-03-0'{3,4}' 1' | tvseg-plot >out.svg
    same "$(grep -c '>2024<' out.svg)" 1
    table 'series time y' 'a 2024-03-0'{1,2}' 1' 'b 2024-03-0'{3,4}' 1' | tvseg-plot >out.svg
    same "$(grep -c '>2024<' out.svg)" 2
}

@test "plot: intervals, and a strip for each annotator" {
    two_levels
    table 'annotator index' 'a 10' 'b NaN' >truth.tsv
    table 'start end start_low start_high' '1 20 NaN NaN' '21 40 16 26' |
        ascii --truth truth.tsv --width 46 data.tsv >out
    grep -q -x -E ' 95 % {15,16}\+-{8,10}\+' out
    grep -q -x -E 'found -{20}#{20}' out
    grep -A 1 -x -E 'truth -{10}#{30}' out | grep -q -x -E ' {6}-{40}'
}

@test "plot: levels that were fitted to other values are not drawn" {
    (echo y && seq 100 140) >data.tsv
    table 'start end mean_y' '1 41 1' | tvseg-plot data.tsv >out.svg 2>err
    grep -q 'fitted to other values' err
    same "$(pieces fit out.svg)" 0
}

@test "plot: a column of words has a line for each class" {
    tvseg-fit -m softmax -y kind "$SAMPLES/events.tsv" | tvseg-plot "$SAMPLES/events.tsv" >out.svg
    says 'kind|row 398|row 203|delete|get|put' out.svg
}

@test "plot: names are escaped, and reach no terminal as control codes" {
    name=$'a<b>&\377\033[31m'
    printf '"x ""&<y>\033\357\277\277",label\n1,</text>\n2,日本\n' >"$name.csv"
    tvseg-plot "$name.csv" </dev/null >out.svg
    is_sound out.svg
    grep -q 'x &quot;&amp;&lt;y&gt;' out.svg
    same "$(LC_ALL=C.UTF-8 tvseg-plot --format text "$name.csv" </dev/null | grep -c $'\e')" 0
}

@test "plot: one row, no values, a constant and extreme sizes all draw" {
    for rows in '5' 'NA NA 1' '3 3 3' '0 0' '1e308 -1e308 0' '1e-320 3e-320' '1e15 1000000000000001'; do
        # shellcheck disable=SC2086 # a row for each word
        table y $rows >data.tsv
        tvseg-plot -q <data.tsv >out.svg
        is_sound out.svg
        tvseg-plot -q --log <data.tsv >out.svg
        is_sound out.svg
        same "$(ascii -q <data.tsv | wc -l)" 22
    done
}

@test "plot: a hundred panels are drawn, with an axis for each page, and more are cut down" {
    awk 'BEGIN { print "series\ta\tb\tc"; for (i = 0; i < 120; i++) print "s" i % 40 "\t" i "\t1\t2" }' >data.tsv
    tvseg-plot <data.tsv >out.svg 2>err
    same "$(pieces data out.svg) $(grep -c '>row<' out.svg)" '80 7'
    same "$(<err)" 'tvseg-plot: showing 2 of 3 columns; choose with -y'
    tvseg-plot -y a,b,c <data.tsv 2>&1 >/dev/null | grep -q '33 of 40 series'
    tvseg-plot --series s19 --series s3 -y c <data.tsv >out.svg
    same "$(pieces data out.svg)" 2
    refuses 2 'there is no "s40"' tvseg-plot --no-segments --series s40 data.tsv
}

@test "plot: a long series with dense segments stays small and keeps its spikes" {
    awk 'BEGIN { print "y"; for (i = 1; i <= 200000; i++) print i % 20000 == 7000 ? 50 : i % 7 }' >data.tsv
    awk 'BEGIN { print "start\tend\tmean_y\tstate"
        for (i = 0; i < 200000; i += 10) print i + 1 "\t" i + 10 "\t3\t" i % 3 + 1 }' >segments.tsv
    at_least 100000 "$(tvseg-plot data.tsv <segments.tsv | wc -c)"
    same "$(ascii data.tsv <segments.tsv | sed -n 5p | cut -c 7- | tr -cd '|' | wc -c)" 10
}

@test "plot: a path, from scores, from segments, or from both with the truth" {
    two_levels
    table 'lambda start end' '100 1 40' '10 1 20' '10 21 40' '1 1 9' '1 10 20' '1 21 40' >path.tsv
    tvseg-score -s path.tsv data.tsv >scores.tsv
    tvseg-plot --kind path <scores.tsv >out.svg
    is_sound out.svg
    says 'accuracy|0.5' out.svg
    says '100|50|20|10|5|2|1|λ' out.svg
    echo unread | tvseg-plot --kind path scores.tsv | cmp - out.svg
    tvseg-plot --kind path path.tsv </dev/null >out.svg
    says 'segments|1|2|3' out.svg
    tvseg-plot --kind path -y f1,segments data.tsv <path.tsv >out.svg
    same "$(pieces curve out.svg) $(grep -c '<circle' out.svg)" '2 6'
    ascii -l 8 data.tsv <path.tsv | grep -q 'data, lambda = 10 '
    refuses 1 'no column "lambda"' tvseg-plot --kind path -s segments.tsv
}

# Two animals whose states have the same labels the other way round; b is half as long.
two_animals() {
    table 'series label' 'a rest'{,,,} 'a walk'{,,,} 'b walk'{,} 'b rest'{,} >data.tsv
    table 'series start end state' 'a 1 4 1' 'a 5 8 2' 'b 1 2 1' 'b 3 4 2' >segments.tsv
}

# strips ARGUMENT...: an ethogram's strips, with each run of a symbol as the symbol and its length.
strips() {
    ascii --kind ethogram "$@" | awk '/\+-/ { exit } $NF ~ /^[0-9][0-9][0-9]/ {
        for (strip = $NF; strip; strip = substr(strip, RLENGTH + 1)) {
            match(strip, "^" substr(strip, 1, 1) "+")
            printf "%sx%d ", substr(strip, 1, 1), RLENGTH
        }
        printf "/ " }' | xargs
}

@test "plot: an ethogram has its series on one scale, from segments, labels or both" {
    two_animals
    same "$(strips --width 42 <segments.tsv)" '1x20 2x20 / 1x10 2x10 /'
    same "$(strips --width 42 --no-segments data.tsv)" '1x20 2x20 / 2x10 1x10 /'
    same "$(strips -q --width 48 data.tsv <segments.tsv)" '1x20 2x20 / 1x20 2x20 / 1x10 2x10 / 2x10 1x10 /'
    same "$(strips --width 42 --from 2 --to 5 <segments.tsv)" '1x30 2x10 / 1x10 2x20 /'
    same "$(strips --width 42 --rate 2 --to 2000ms <segments.tsv)" '1x40 / 1x20 2x20 /'
    tvseg-plot --kind ethogram --rate 0.02 segments.tsv </dev/null >out.svg
    is_sound out.svg
    says '6|5|4|3|2|1|0|minutes' out.svg
    ascii --kind ethogram --rate 0.02 --to 100 <segments.tsv | grep -q -w seconds
    refuses 2 'needs segments, or labels' tvseg-plot --kind ethogram --no-segments "$SAMPLES/nile.tsv"
    refuses 1 'no rows between' tvseg-plot --kind ethogram --from 9 -s segments.tsv
}

@test "plot: an ethogram goes by the calendar if the dates overlap, and else by the time since each start" {
    days() {
        table 'series start end start_time end_time state' 'a 1 2 2024-03-01 2024-03-02 1' \
            'a 3 8 2024-03-05 2024-03-10 2' "b 1 5 2024-$1-05 2024-$1-09 1"
    }
    days 03 | ascii --kind ethogram --width 42 >out
    grep -q -x -E 'a 1{16}2{24}' out
    grep -q -x -E 'b {17}1{20}' out
    days 07 | ascii --kind ethogram --width 42 >out
    grep -q -x -E 'b 1{20}' out
    grep -q -w days out
}

@test "plot: scored bouts may leave gaps, and a truth may lack a series" {
    two_animals
    table 'series start end label' 'a 2 2 rest' 'a 5 8 walk' >scored.tsv
    ascii --kind ethogram --width 42 <scored.tsv | grep -q -x -E 'a {6}1{5} {10}2{20}'
    ascii --kind ethogram --width 48 --truth scored.tsv <segments.tsv >out 2>err
    grep -q -x -E '  truth {6}1{5} {10}2{20}' out
    grep -q -x '  truth' out
    grep -q 'no series "b", so its truth is blank' err
    refuses 1 'no series "b"' tvseg-plot --kind ethogram --series b --truth scored.tsv segments.tsv
}

@test "plot: --each gives each series' states the colours of their labels, and is suggested" {
    two_animals
    same "$(strips --each --width 48 data.tsv <segments.tsv)" '1x20 2x20 / 1x20 2x20 / 2x10 1x10 / 2x10 1x10 /'
    tvseg-plot --kind ethogram data.tsv <segments.tsv 2>&1 >/dev/null | grep -q 'give --each'
    printf 'series\tstart\tend\tstate\na\t1\t3\t1\nb\t1\t3\t1\n' >alike.tsv
    printf '%s\n' series,label a,x a,x a,y b,x b,y b,y >unlike.csv
    same "$(tvseg-plot --kind ethogram unlike.csv <alike.tsv 2>&1 >/dev/null)" ""
    ascii --each -y label --width 46 data.tsv <segments.tsv | grep -c -x -E '(state|truth) 2{20}1{20}' | grep -q -x 2
}

@test "plot: every figure of states has their names, and an unknown state is blank" {
    two_levels
    table 'start end mean_y sd_y state name' '1 15 1.5 0.5 1 high' '16 25 NaN NaN NaN NaN' '26 40 9.5 0.5 2 low' >segments.tsv
    for kind in series ethogram modes distances; do
        tvseg-plot --kind $kind data.tsv <segments.tsv >out.svg
        is_sound out.svg
        says 'state|high|low' out.svg
        same "$(grep -c NaN out.svg)" 0
    done
    # Names are matched as they are, even if they are wrong.
    ascii --width 46 data.tsv <segments.tsv >out
    grep -q -x -E 'state 1{15} {10}2{15}' out
    grep -q -x -E 'truth 2{20}1{20}' out
}

four_segments() {
    table 'start end mean_y sd_y state' '1 10 0 1 1' '11 20 9 3 2' '21 30 0.1 1 1' '31 40 9.1 3 2' >segments.tsv
}

@test "plot: modes has a disc for each segment and a mark for each state" {
    four_segments
    tvseg-plot --kind modes <segments.tsv >out.svg
    is_sound out.svg
    same "$(grep -c '<circle' out.svg) $(pieces mode out.svg)" '5 3' # with the legend's
    tvseg-plot --kind modes -y mean_y,sd_y <segments.tsv >out.svg
    says '2|0|mean_y' out.svg
    head -n 2 segments.tsv | tvseg-plot --kind modes >out.svg
    is_sound out.svg
    refuses 2 'two columns' tvseg-plot --kind modes -y sd_y -s segments.tsv
}

@test "plot: relative states are seen in their own space, and a segment without rows in none" {
    table 'series start end mean_y sd_y n relative state' 'a 1 10 0 1 10 1 1' 'a 11 20 9 1 10 1 2' 'a 21 30 NaN NaN 0 1 NaN' \
        'b 1 10 100 5 10 1 1' 'b 11 20 145 5 10 1 2' >segments.tsv
    places() {
        tvseg-plot --kind modes | grep '<circle' | tail -n +2 | cut -d '"' -f 2,4
    }
    same "$(places <segments.tsv | sort | uniq -c | awk '{ print $1 }' | xargs)" '2 2'
    same "$(cut -f 1-6,8 segments.tsv | places | sort -u | wc -l)" 4
    ascii --kind distances <segments.tsv | grep -q '^4 segments'
}

@test "plot: distances fall into blocks by state, but not by time or by other labels" {
    two_levels
    four_segments
    first_row() {
        ascii --kind distances --height 10 "$@" data.tsv <segments.tsv | grep -m 1 '#' | cut -c 5-12
    }
    same "$(first_row)" '####    '
    same "$(first_row --order time)" '##  ##  '
    same "$(first_row --order label)" '##  ##  '
    tvseg-plot --kind distances <segments.tsv >out.svg
    is_sound out.svg
    refuses 2 '--order label needs' tvseg-plot --kind distances --order label -s segments.tsv
}

@test "plot: what doesn't fit is refused, and leaves no picture" {
    two_levels
    table 'start end' '1 39' >short.tsv
    refuses 1 'end at row 39, but the data has 40 rows' tvseg-plot -s short.tsv data.tsv
    same "$output" ''
    refuses 1 'empty' sh -c 'true | tvseg-plot data.tsv'
    tvseg-fit data.tsv >fitted.tsv
    refuses 2 "name the data's file" tvseg-plot <fitted.tsv
}
