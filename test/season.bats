#!/usr/bin/env bats
# Seasons, by the clock and found.

load common

DAILY=$SAMPLES/daily.tsv

# The sample without a fifth of its rows.
thinned() {
    awk 'NR == 1 || (seed = (seed ? seed : 1) * 16807 % 2147483647) % 5' "$DAILY"
}

# found OPTION...: the season and the number of segments.
found() {
    tvseg-fit -q -o /dev/null --report /dev/stdout "$@" |
        awk -F'\t' 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next } { print $at["season"], $at["segments"] }'
}

@test "a step under a daily cycle is one change, through gaps, asked for or not" {
    thinned >in.tsv
    for options in '--season 1d' '--season auto' ''; do
        # shellcheck disable=SC2086 # none or two words
        same "$(found $options in.tsv) $(tvseg-fit $options in.tsv | tail -n 1 | cut -f 6 | cut -c 1-9)" '1d 2 2024-03-1'
    done
    same "$(found --season none in.tsv | cut -d ' ' -f 1)" NaN
}

@test "without times the period is in rows, or by --rate" {
    cut -f 2 "$DAILY" >in.tsv
    same "$(found in.tsv)" '24 2'
    same "$(found --season 12s --rate 2 in.tsv)" '12s 2'
    same "$(found --season auto "$SAMPLES/nile.tsv")" 'NaN 2'
}

@test "a season keeps to the wall clock when summer time starts, and to months of any length" {
    awk 'BEGIN { print "time\ty"; for (i = 0; i < 480; i++) if (i != 242)
        printf "2024-03-%02dT%02d:00+0%d:00\t%d\n", 1 + i / 24, i % 24, 1 + (i > 242), (i % 24 == 8) * 50 + i % 24 }' >in.tsv
    same "$(tvseg-fit --season 1d in.tsv | awk -F'\t' 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { print $at["sigma_y"] < 0.01 }')" 1
    awk 'BEGIN { print "month\ty"; for (i = 0; i < 120; i++) if (i % 17 != 5)
        printf "%d-%02d\t%g\n", 2000 + i / 12, 1 + i % 12, i % 12 + (i >= 70) * 3 + i * i % 7 / 7 }' >in.tsv
    same "$(found in.tsv)" '12 2'
}

@test "a season in rows warns when rows are absent" {
    thinned >in.tsv
    run -0 tvseg-fit --season 24 -o out.tsv in.tsv
    [[ $output == *'the season slips'* ]]
    same "$(tvseg-fit --season 24 -o out.tsv "$DAILY" 2>&1)" ""
}

@test "a season must fit the series" {
    refuses 1 'needs two periods' tvseg-fit --season 2w -o out.tsv "$DAILY"
    refuses 1 'needs two periods' tvseg-fit --season 300 -o out.tsv "$DAILY"
    refuses 1 'shorter than two' tvseg-fit --season 1h -o out.tsv "$DAILY"
    refuses 2 '--season' tvseg-fit --season often "$DAILY"
}

@test "real traffic has a day, taxis a week, and rush hours are no changes" {
    [ -d "${TVSEG_DATA:-}/nab" ] || skip "no TVSEG_DATA"
    same "$(found "$TVSEG_DATA/nab/nyc_taxi.tsv" | cut -d ' ' -f 1)" 1w
    same "$(found --season auto "$TVSEG_DATA/nab/occupancy_6005.tsv" | cut -d ' ' -f 1)" 1d
    [ "$(found "$TVSEG_DATA/nab/occupancy_6005.tsv" | cut -d ' ' -f 2)" -le 4 ]
}

@test "tvseg-explain sees the step under the cycle that the default took out" {
    thinned >in.tsv
    same "$(tvseg-fit in.tsv | tvseg-explain in.tsv)" "$(tvseg-fit in.tsv | tvseg-explain --season 1d in.tsv)"
    same "$(tvseg-fit in.tsv | tvseg-explain in.tsv | tail -n +2 | cut -f 5)" level
}

@test "a step far larger than the cycle doesn't hide it" {
    awk 'BEGIN { print "y"; for (i = 0; i < 140; i++) print (i >= 70) * 100 + i % 7 }' >in.tsv
    same "$(found in.tsv)" '7 2'
}

@test "regimes of equal length are changes, not a season" {
    same "$(series 2000 '8 * (int(t / 100) % 3) + e' | tvseg-fit | values end)" "$(seq -s ' ' 100 100 2000)"
    same "$(series 800 '9 * (int(t / 100) % 2) + e' | tvseg-fit | values end)" "$(seq -s ' ' 100 100 800)"
    same "$(series 20000 'int(t / 50) % 2' | tvseg-fit | values end | wc -w)" 400
}

@test "the rounding that a cycle without noise leaves is no longer cycle" {
    series 288 '1 + 2 * (int(t / 8) * 2 % 3)' >in.tsv
    same "$(found --season auto in.tsv)" '24 1'
    same "$(found in.tsv)" 'NaN 36'
}
