#!/usr/bin/env bats
# tvseg-explain.
# shellcheck disable=SC2154 # Bats sets stderr

load common

# draw ROWS NAME=EXPRESSION...: a day, a commit, and columns that are awk expressions in the row t.
draw() {
    local header=$'day\tcommit' cells='' column
    for column in "${@:2}"; do
        header+=$'\t'${column%%=*}
        cells+="; printf \"\\t%.4f\", (${column#*=})"
    done
    awk -v seed=8 -v header="$header" "$AWK_RANDOM"'BEGIN {
        printf "%s", header
        for (t = 1; t <= '"$1"'; t++) { printf "\n%d\tc%d", 1700000000 + 86400 * t, t'"$cells"' }
        print "" }'
}

explained() { # FILE OPTION...
    tvseg-fit -q "$1" | tvseg-explain "$@"
}

gate() { # FILE
    tvseg-fit -q --each-column --min-shift 5% "$1" |
        tvseg-explain --each-column --min-shift 5% --direction up --known known --check "$1"
}

@test "each column that changed gets a row, with its kind and size, the surest first" {
    draw 400 'calm=normal()' 'wide=normal() * (t > 200 ? 3 : 1)' 'step=50 + normal() + 10 * (t > 200)' \
        'turn=normal() + (t > 200) * (t - 200) / 50' >rows
    table "start end" "1 200" "201 400" | tvseg-explain --keep commit,day rows >out
    same "$(head -n 1 out | xargs)" \
        "series column row time kind before after shift percent p_value row_low row_high commit day"
    same "$(head -n 2 out | tail -n 1 | cut -f 1-5,11- | xargs)" \
        "rows step 201 1717366400 level 201 201 c201 1717366400"
    { head -n 1 out && tail -n +2 out | sort; } >sorted
    same "$(values column sorted): $(values kind sorted)" "step turn wide: level slope spread"
    near "$(values before sorted)" "50 0 1" 0.2
    near "$(values after sorted)" "60 0.02 3" 0.5
    near "$(values percent sorted | cut -d ' ' -f 1)" 20 1
}

@test "p-values and intervals are those of tvseg-fit --evidence" {
    for file in nile pump latency; do
        tvseg-fit -q --evidence "$SAMPLES/$file.tsv" >segments
        tvseg-explain -s segments "$SAMPLES/$file.tsv" >out
        for pair in start:row p_value:p_value start_low:row_low start_high:row_high; do
            same "$(values "${pair#*:}" out)" "$(values "${pair%:*}" segments | cut -d ' ' -f 2-)"
        done
    done
}

@test "a change of correlation names its pair" {
    draw 600 'a=(z = normal())' 'b=normal()' 'c=(t > 300 ? -0.8 : 0.8) * z + 0.6 * normal()' >rows
    explained rows >out
    same "$(values column out) $(values kind out) $(values percent out)" "a,c correlation NaN"
    near "$(values before out) $(values after out)" "0.8 -0.8" 0.1
}

@test "a change of rhythm gives the periods of the column that has it" {
    draw 1600 'pace=sin(6.283185 * t / (t > 800 ? 12.5 : 20)) + normal() / 5' 'same=sin(t / 5) + normal() / 5' >rows
    tvseg-fit -q -m shape rows | tvseg-explain rows >out
    same "$(values column out) $(values kind out)" "pace rhythm"
    near "$(values before out) $(values after out)" "20 12.5" 0.2
    same "$(explained "$SAMPLES/waves.tsv" | values kind | tr ' ' '\n' | sort -u)" rhythm
}

@test "a small step under a large cycle is measured without the cycle" {
    draw 700 'y=50 + normal() + 5 * sin(t / 28 * 6.283185) + (t > 400)' >rows
    tvseg-fit -q --season 4w rows | tvseg-explain --season 4w rows >out
    near "$(values row out)" 401 8
    near "$(values shift out)" 1 0.25
}

@test "classes change in their shares, and angles the short way round" {
    tvseg-fit -m softmax "$SAMPLES/events.tsv" >segments
    tvseg-explain -s segments "$SAMPLES/events.tsv" | awk 'NR == 1 || $2 == "kind=get"' | head -n 2 >out
    near "$(values before out) $(values after out)" "$(values prob_get segments | cut -d ' ' -f 1,2)" 0.01
    draw 200 'wind=(350 + 3 * normal() + 20 * (t > 100)) % 360' >rows
    tvseg-fit --degrees wind rows | tvseg-explain rows >out
    near "$(values before out) $(values shift out)" "350 20" 1.5
}

@test "a level of 0 has no percentage, and a change with nothing behind it draws a note" {
    draw 60 'y=(t > 20) / 3' >rows
    same "$(explained rows | tail -n 1 | cut -f 6,9 | xargs)" "0 NaN"
    draw 60 'y=normal()' 'flat=1' 'late=t > 40 ? normal() : "NaN"' | sed 's/\t0.0000$/\tNaN/' >rows
    table "start end" "1 30" "31 60" >segments
    run -0 --separate-stderr tvseg-explain --check -s segments rows
    [[ $stderr == *"1 of 1 changes"* && ${#lines[@]} == 1 ]]
    same "$(tvseg-explain -q --max-p 1 -s segments rows | values column)" y
}

@test "--min-shift, --direction and --since choose among the changes" {
    draw 400 'y=100 + normal() / 4 + 3 * (t > 100) + 10 * (t > 200) - 20 * (t > 300)' >rows
    same "$(explained rows --min-shift 5% | values row)" "201 301"
    same "$(explained rows --min-shift 15 | values row)" 301
    same "$(explained rows --direction up | values row)" "101 201"
    same "$(explained rows --since 200 | values row)" "201 301"
    same "$(explained rows --since 199 | values row)" 301
    same "$(explained rows --since 200d | values row)" "201 301"
    same "$(explained rows --since 199d | values row)" 301
}

@test "with --min-shift a ramp counts by its means" {
    draw 200 'y=100 + normal() + (t > 100) * (t - 100) / 2' >rows
    same "$(explained rows | values kind)" slope
    near "$(explained rows --min-shift 5% | values percent)" 25 2
}

@test "a column that stopped long ago has no recent change" {
    draw 200 'old=10 + (t > 90)' 'new=10 + (t > 190)' | awk -v OFS='\t' 'NR > 101 { $3 = "NaN" } 1' >rows
    for span in 20 20d; do
        same "$(tvseg-fit --each-column rows | tvseg-explain --each-column --since $span rows | values column)" new
    done
}

@test "the gate reports a lasting shift once, and a tenfold one on top of it by its third run" {
    draw 100 'a=100 + 2 * normal() + 15 * (t > 50) + 1000 * (t > 90)' 'b=50 + normal() - 9 * (t > 60)' >all
    : >known
    for runs in $(seq 45 3 100); do
        head -n $((runs + 1)) all >rows
        gate rows >new || { echo "$runs:$?" >>failures && cat new >>known; }
    done
    same "$(xargs <failures)" "54:3 93:3"
}

@test "a known change may move or lose its row's number, but covers no second or larger one" {
    draw 200 'y=100 + normal() + 10 * (t > 100)' >rows
    explained rows >known
    run -0 explained rows --known known --check
    sed 2,51d rows >shorter && mv shorter rows
    run -0 explained rows --known known --check
    draw 200 'y=100 + normal() + 10 * (t > 104)' >rows
    run -0 explained rows --known known --check
    for other in '10 * (t > 150)' '-10 * (t > 100)' '90 * (t > 100)' '10 * (t > 100) + 10 * (t > 107)'; do
        draw 200 "y=100 + normal() + $other" >rows
        run -3 explained rows --known known --check
        same "${#lines[@]}" 2
    done
}

@test "what tvseg-watch has told is known too, and so is a header alone" {
    draw 200 'y=100 + normal() + 10 * (t > 100)' >rows
    tvseg-watch -q rows >known
    run -0 explained rows --known known --check
    head -n 1 known >header
    run -3 explained rows --known header --check
    cat header header >twice
    run -3 explained rows --known twice --check
}

@test "broken input never passes the gate" {
    draw 60 'a=normal()' 'b=normal()' >rows
    : >known
    run -0 gate rows
    for damage in '30s/[^\t]*$/oops/' '30s/\t[^\t]*$//' 2,61d d; do
        sed "$damage" rows >broken
        run -1 gate broken
    done
    tvseg-fit --each-column rows >segments
    refuses 1 '"b" has no segments' tvseg-explain --each-column --check -s <(head -n 2 segments) rows
    refuses 1 "end at row 60" tvseg-explain --each-column --check -s segments <(head -n 50 rows)
    refuses 1 "absent" tvseg-explain --each-column --known absent -s segments rows
    refuses 1 'no column "series"' tvseg-explain --each-column --known rows -s segments rows
    refuses 1 "give the --each-column" tvseg-explain -s <(tvseg-fit -q --each-column rows) rows
    refuses 1 "none of its columns" tvseg-explain -s <(tvseg-fit -q rows) <(sed '1s/a\tb/c\td/' rows)
    refuses 1 lambda tvseg-explain -s <(tvseg-fit -q -l 1,2 rows) rows
    refuses 2 "--min-shift" tvseg-explain --min-shift big -s segments rows
}

@test "segments of other data are refused, unless -y names the columns" {
    series 200 '10 + e' >old.tsv
    series 200 '10 + e + 5 * (t >= 100)' >new.tsv
    tvseg-fit <old.tsv >segments
    refuses 1 "pass the data that was fitted" tvseg-explain --check -s segments <new.tsv
    awk '{ print NR == 1 ? $1 : log($1) }' new.tsv | tvseg-fit >segments
    near "$(tvseg-explain -y y -s segments <new.tsv | values shift)" 5 0.5
}

@test "a sensor whose vibration triples ranks above those that drift" {
    needs_data
    tvseg-fit -m level "$TVSEG_DATA/skab/other_6.tsv" | tvseg-explain "$TVSEG_DATA/skab/other_6.tsv" >out
    same "$(head -n 3 out | values column | tr -d 12)" "AccelerometerRMS AccelerometerRMS"
}
