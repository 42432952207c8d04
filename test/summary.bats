#!/usr/bin/env bats

load common

# Series a visits 1, 2, 1, 3, with its first visit in two segments.  b is all 2.
bouts() {
    table 'series start end state' 'a 1 2 1' 'a 3 4 1' 'a 5 10 2' 'a 11 18 1' 'a 19 20 3' 'b 1 5 2' >bouts.tsv
}

@test "summary: visits, shares and lengths, with a row for a state that a series lacks" {
    bouts
    tvseg-summary <bouts.tsv >out 2>err
    same "$(cat out err)" "$(table 'series state visits share length mean_length median_length' \
        'a 1 2 0.6 12 6 6' 'a 2 1 0.3 6 6 6' 'a 3 1 0.1 2 2 2' \
        'b 1 0 0 0 NaN NaN' 'b 2 1 1 5 5 5' 'b 3 0 0 0 NaN NaN')"
    echo unread | tvseg-summary bouts.tsv | cmp - out
    tvseg-summary --pooled --rate 2 <bouts.tsv >out
    same "$(values series out) / $(values seconds out) / $(values median_seconds out)" 'all all all / 6 5.5 1 / 3 2.75 1'
}

@test "summary: transitions are between visits, and never across series or an unknown state" {
    bouts
    table 'b 6 7 NaN' 'b 8 9 1' 'b 10 11 2' >>bouts.tsv
    same "$(tvseg-summary -q --transitions --pooled <bouts.tsv)" \
        "$(table 'series from to count probability' 'all 1 2 2 0.6666667' 'all 1 3 1 0.3333333' 'all 2 1 1 1')"
}

@test "summary: scored bouts may leave gaps, and end before the data does" {
    table 'start end label' '3 4 rest' '7 9 rest' '10 10 walk' >scored.tsv
    (echo y && seq 12) >data.tsv
    tvseg-summary data.tsv <scored.tsv >out 2>err
    same "$(values name out) / $(values visits out) / $(values mean_y out)" 'rest walk / 2 1 / 6.2 10'
    grep -q 'left out 6 of 12 rows' err
    same "$(tvseg-summary -q --transitions scored.tsv | values count)" 1
}

@test "summary: names, keys and lambdas are kept" {
    table 'series sex lambda segment start end state name' 'f f 1 1 1 4 1 rest' 'f f 1 2 5 6 2 walk' 'f f 9 1 1 6 1 rest' >bouts.tsv
    same "$(tvseg-summary <bouts.tsv | cut -f 1-6)" \
        "$(table 'series sex lambda state name visits' 'f f 1 1 rest 1' 'f f 1 2 walk 1' 'f f 9 1 rest 1')"
    same "$(tvseg-summary --transitions <bouts.tsv | cut -f 4-7)" "$(table 'from from_name to to_name' '1 rest 2 walk')"
    same "$(tvseg-summary --pooled <bouts.tsv | values lambda)" '1 1 9'
    same "$(table 'start end state' '1 2 rest' '3 3 walk' | tvseg-summary | values name)" 'rest walk'
}

@test "summary: missing rows and unknown states are left out, with or without the data" {
    table 'y z' '1 1' 'NA NA' 'NA NA' '3 3' '5 5' '7 7' 'NA NA' '9 9' '9 9' >data.tsv
    table 'start end mean_y n state' '1 4 2 2 1' '5 6 6 2 2' '7 7 NaN 0 1' '8 9 9 2 NaN' >bouts.tsv
    for data in data.tsv ''; do
        tvseg-summary --rate 1 ${data:+"$data"} <bouts.tsv >out 2>err
        same "$(values visits out) / $(values share out) / $(values seconds out)" '1 1 / 0.5 0.5 / 2 2'
        grep -q 'left out 5 of 9 rows' err
    done
    same "$(cut -f 1,2,5 bouts.tsv | tvseg-summary -q data.tsv | values length)" '2 2'
}

@test "summary: a reading counts until the next, in either direction of time" {
    table 'time_s watts' '0 10' '1 10' '2 40' '6 0' '7 NA' '8 2' '9 2' >data.tsv
    table 'start end mean_watts state' '1 3 20 1' '4 7 1 2' >bouts.tsv
    tvseg-summary -q data.tsv <bouts.tsv >out
    same "$(values seconds out) / $(values mean_watts out) / $(values integral_watts out)" '6 3 / 30 1.333333 / 180 4'
    awk -v OFS='\t' 'NR > 1 { $1 = 9 - $1 } 1' data.tsv >falling.tsv
    tvseg-summary -q falling.tsv <bouts.tsv | cmp - out
    same "$(tvseg-summary -q -t none -y watts data.tsv <bouts.tsv | values mean_watts)" '20 1.333333'
}

@test "summary: a clock that is set back, stamps out of order and missing times lose no time" {
    seconds() {
        table 'start end state' "1 $# 1" >bouts.tsv
        (table 'time_s y' && printf '%s\t1\n' "$@") >data.tsv
        tvseg-summary -q -t time_s data.tsv <bouts.tsv | values seconds
    }
    same "$(seconds 100 101 102 103 4 5 6 7)" 8
    same "$(seconds 0 1 2 3 5 4 6 7 8 9 10 11)" 12
    same "$(seconds NA 1 2 NA 4 5 6 NA)" 8
    same "$(seconds 3 3 3)" NaN
}

@test "summary: a pause counts, with a warning, unless it is over --max-gap" {
    (table 'time_s y' && printf '%s\t1\n' {1..10} {1001..1010}) >data.tsv
    table 'start end state' '1 20 1' >bouts.tsv
    same "$(tvseg-summary data.tsv <bouts.tsv 2>err | values seconds)" 1010
    grep -q '98% of the time lies in pauses' err
    for span in 1min 60; do
        same "$(tvseg-summary --max-gap $span data.tsv <bouts.tsv 2>&1 | values integral_y)" 20
    done
}

@test "summary: --per cuts visits at rows, at seconds, at midnight and on Mondays" {
    bouts
    tvseg-summary --per 8 <bouts.tsv | head -n 10 >out
    same "$(values period out) / $(values length out)" '1 1 1 9 9 9 17 17 17 / 4 4 0 6 2 0 2 0 2'
    tvseg-summary --per 300ms --rate 10 --pooled <bouts.tsv >out
    same "$(awk 'NR > 1 { rows[$2] += $6 } END { print rows[0], rows[0.3], rows[0.6], rows[1.8] }' out)" '6 5 3 2'
    table 'start end start_time end_time state' '1 72 2024-03-02T12:00 2024-03-05T11:00 1' >hours.tsv
    same "$(tvseg-summary --per 1d hours.tsv | values length)" '12 24 24 12'
    tvseg-summary --per 1w hours.tsv >out
    same "$(values period out) / $(values length out)" '2024-02-26 2024-03-04 / 36 36'
}

@test "summary: a day goes by the wall clock, and has 23 hours when summer time begins" {
    (table 'time y' && printf '%s:00+01:00\t1\n' 2024-03-30T{22,23} 2024-03-31T0{0,1} &&
        printf '%s:00+02:00\t1\n' 2024-03-31T{03..23} 2024-04-01T00) >data.tsv
    table 'start end state' '1 26 1' | tvseg-summary --per 1d data.tsv >out
    same "$(values seconds out)" '7200 82800 3600'
    same "$(values period out | cut -c 1-25)" 2024-03-30T00:00:00+01:00
}

@test "summary: the mean of an angle is circular" {
    table direction 350 10 20 340 >data.tsv
    table 'start end mean_direction unit_direction state' '1 4 -1 degrees 1' >bouts.tsv
    near "$(tvseg-summary data.tsv <bouts.tsv | values mean_direction)" 0 1e-6
}

@test "summary: agrees with a sum over labelled rows" {
    tvseg-fit --by host "$SAMPLES/metrics.tsv" | tvseg-cluster -q -k 4 >bouts.tsv
    near "$(tvseg-summary --by host --pooled "$SAMPLES/metrics.tsv" <bouts.tsv | values mean_cpu)" \
        "$(tvseg-label --by host "$SAMPLES/metrics.tsv" <bouts.tsv |
            awk 'NR > 1 { sum[$NF] += $3; rows[$NF]++ } END { for (s = 1; s <= 4; s++) print sum[s] / rows[s] }' | xargs)" 1e-3
}

@test "summary: a fridge's energy is the integral of its uneven readings" {
    needs_data
    fridge=$TVSEG_DATA/energy/fridge_b.tsv
    trapezoids=$(awk -F '[-T:\t]' 'NR > 1 { now = (($3 * 24 + $4) * 60 + $5) * 60 + $6
        if (NR > 2) sum += (now - then) * ($7 + watts) / 2; then = now; watts = $7 } END { print sum / 3600 }' "$fridge")
    near "$(tvseg-fit -q "$fridge" | tvseg-cluster -q -k 2 | tvseg-summary "$fridge" |
        awk 'NR > 1 { sum += $NF } END { print sum / 3600 }')" "$trapezoids" 5
}

@test "summary: what doesn't fit is refused, and leaves no table" {
    bouts
    refuses 1 'pass the segments through tvseg-cluster' sh -c 'cut -f 1-3 bouts.tsv | tvseg-summary'
    refuses 2 'a duration needs a time column, or --rate' tvseg-summary --per 1h bouts.tsv
    table 'segment start end n state' '1 1 4 5 1' >four.tsv
    refuses 1 'four.tsv:2: column "n": "5" is not a count' tvseg-summary four.tsv
    refuses 1 'end at row 4, but the data has 100 rows' tvseg-summary -s four.tsv "$SAMPLES/nile.tsv"
    same "$output" ''
    refuses 2 'column "year" is the time' tvseg-summary -y year -s four.tsv "$SAMPLES/nile.tsv"
    table 'start end start_time end_time state' '1 4 7 7 1' >still.tsv
    refuses 1 'still.tsv:2: no time passes' tvseg-summary --per 1s still.tsv
}
