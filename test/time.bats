#!/usr/bin/env bats
# Spans as durations.

load common

# A bump of 10 rows in 200, a minute apart.
bump() {
    awk 'BEGIN {
        print "time\ty"
        for (i = 0; i < 200; i++) print 1700000000 + 60 * i "\t" (i >= 100 && i < 110) * 9 + i * 7 % 5 / 5
    }'
}

@test "a duration is the rows that it usually holds" {
    bump >bump.tsv
    same "$(tvseg-fit -n 3 --min-length 30min bump.tsv)" "$(tvseg-fit -n 3 --min-length 30 bump.tsv)"
    same "$(tvseg-fit -n 3 --min-length 0.5h bump.tsv | cut -f 5 | sed -n 3p)" 30
    same "$(tvseg-fit -n 3 --min-length 1ms bump.tsv | cut -f 5 | sed -n 3p)" 10
}

@test "a long gap, or stamps that repeat, don't change the usual step" {
    bump | awk 'NR > 150 { $1 += 1e6 } 1' OFS='\t' >gap.tsv
    same "$(tvseg-fit -n 3 --min-length 30min gap.tsv | cut -f 5 | sed -n 3p)" 30
    bump | awk 'NR > 1 { $1 = 1700000000 + int((NR - 2) / 7) } 1' OFS='\t' >coarse.tsv
    same "$(tvseg-fit -n 3 --min-length 4s coarse.tsv | cut -f 5 | sed -n 3p)" 28
}

@test "--rate stands in for a time column, and overrules one" {
    same "$(bump | cut -f 2 | tvseg-fit -n 3 --min-length 2s --rate 15 | cut -f 5 | sed -n 3p)" 30
    same "$(bump | tvseg-fit -n 3 --min-length 2s --rate 15 | cut -f 5 | sed -n 3p)" 30
}

@test "a duration that can't be measured is refused" {
    bump | cut -f 2 >bare.tsv
    run -2 tvseg-fit --min-length 2s bare.tsv
    [[ $output == *'--min-length: a duration needs a time column'* ]]
    bump | awk 'NR > 1 { $1 = 1700000000 } 1' OFS='\t' >still.tsv
    run -1 tvseg-fit -t time --min-length 2s still.tsv
    [[ $output == *'no time passes'* ]]
    for span in 5m 1.5 0s -1h 1e999s h 0x1d.8h; do
        run -2 tvseg-fit --min-length "$span" --rate 1 bare.tsv
    done
}

@test "times without a unit are seconds, with a warning" {
    bump | awk 'NR > 1 { $1 = NR } 1' OFS='\t' >plain.tsv
    run -0 tvseg-fit -n 3 --min-length 30s plain.tsv
    [[ $output == *'names no unit'* && $output == *$'\t30\t'* ]]
}

@test "a margin, a tie and a length to draw take durations" {
    bump | awk '{ print $0 "\t" (NR == 1 ? "label" : NR > 93 && NR <= 111) }' >bump.tsv
    tvseg-fit -n 3 bump.tsv >segments.tsv
    same "$(tvseg-score --margin 8min bump.tsv <segments.tsv)" "$(tvseg-score --margin 8 bump.tsv <segments.tsv)"
    [ "$(tvseg-score --margin 7min bump.tsv <segments.tsv)" != "$(tvseg-score --margin 8 bump.tsv <segments.tsv)" ]
    cut -f 1-5 segments.tsv >bare.tsv
    refuses 2 'needs start_time' tvseg-score --margin 8min -s bare.tsv bump.tsv
    same "$(tvseg-fit -m lsq -l 2 --tie 5min:1 bump.tsv)" "$(tvseg-fit -m lsq -l 2 --tie 5:1 bump.tsv)"
    same "$(tvseg-sim -n 1min --rate 2 "$ROOT/test/formats/lsq.model" | wc -l)" 121
    refuses 2 '--rate' tvseg-sim -n 1min "$ROOT/test/formats/lsq.model"
}

@test "--rows carries the time, last" {
    same "$(tvseg-fit --rows "$SAMPLES/nile.tsv" | awk '{ print $NF }')" "$(cut -f 1 "$SAMPLES/nile.tsv")"
}

@test "uneven time draws a warning where the fit counts on even rows, and only there" {
    awk 'BEGIN { print "time\ty"; for (i = 0; i < 300; i++) { t += i < 150 ? 10 : 40; print 1700000000 + t "\t" t / 50 + i * 7 % 5 } }' >ramp.tsv
    run -0 tvseg-fit -o out.tsv ramp.tsv
    [[ $output == *'slopes go by rows'* ]]
    same "$(tvseg-fit -m lsq -o out.tsv ramp.tsv 2>&1)" ""
    same "$(tvseg-resample --every 2min ramp.tsv | tvseg-fit 2>&1 | wc -l)" 2
}
