#!/usr/bin/env bats
# Changes of rhythm and wave shape, the default's choice of them, and their states.

load common

WAVES=$SAMPLES/waves.tsv
ENDS='300 560 900 1140 1420 1740 2000'
STATES='1 2 3 1 3 2 1'

draw() { # KIND ROWS RUNS
    awk -v kind="$1" -v rows="$2" -v runs="$3" -f "$ROOT/test/bench/rhythms.awk"
}

form() {
    tvseg-fit -q -o /dev/null --report - "$@" | values form
}

@test "the default finds changes of shape to the row, says so, and they cluster" {
    tvseg-fit "$WAVES" >segments
    near "$(values end segments)" "$ENDS" 2
    same "$(form "$WAVES")" shape
    tvseg-fit -m shape "$WAVES" | cmp - segments
    same "$(tvseg-cluster -q segments | values state)" "$STATES"
    same "$(tvseg-cluster -k 3 segments | values state)" "$STATES"
    [[ $(form -m level "$WAVES") == level* ]]
}

@test "a sawtooth and its mirror, forty times in turn" {
    draw mirror 41 1 >rows
    tvseg-fit rows | tvseg-cluster -q >states
    at_least "$(tvseg-score -s states rows | values f1)" 0.95
    same "$(values state states | tr ' ' '\n' | sort -u | xargs)" '1 2'
}

@test "and with a period that wanders, which is all that their variograms show" {
    series 3000 '(int(t / 500) % 2 ? 1 : -1) * (2 * ((t / 25 + sin(t / 170) / 2) % 1) - 1) + e / 10' >rows
    near "$(tvseg-fit -q rows | values end)" '500 1000 1500 2000 2500 3000' 3
}

@test "one unchanging rhythm is seldom cut" {
    long_test
    for kind in sine resonance wandering; do
        draw "$kind" 1000 30 | tvseg-fit | awk '$2 == 2' >changes
        at_least 4 "$(wc -l <changes)"
    done
}

@test "levels that take turns, lines, drift and a trend with a season stay with the levels" {
    for series in '5 * (int(t / 30) % 2) + e' '(t < 300 ? t : t < 600 ? 600 - t : t - 600) + e' w \
        't / 100 + sin(t / 2) + e / 10'; do
        [[ $(series 900 "$series" | form) == level* ]] || same "$series: by shape" "by level"
    done
}

@test "a step under a rhythm is found" {
    near "$(series 2000 'sin(t / 7.3) + (t >= 1200) + e / 10' | tvseg-fit -q | values end)" '1200 2000' 2
    near "$(series 4000 'sin(t / 45) + 4 * (t >= 1700) + e / 7' | tvseg-fit -q | values end)" '1700 4000' 2
}

@test "-n, --min-length, --window and --evidence" {
    near "$(tvseg-fit -m shape -n 7 "$WAVES" | values end)" "$ENDS" 2
    for count in 1 2 40 2000; do
        same "$(tvseg-fit -m shape -n $count "$WAVES" | values end | wc -w)" $count
    done
    at_least "$(tvseg-fit -m shape -n 4 --min-length 450 "$WAVES" | values length | tr ' ' '\n' | sort -n | head -n 1)" 450
    near "$(tvseg-fit -m shape --window 0.32s --rate 100 "$WAVES" | values end)" "$ENDS" 2
    tvseg-fit --evidence "$WAVES" | sed 2d >segments
    near "$(values p_value segments)" '0 0 0 0 0 0' 0.001
    near "$(values start_low segments)" "${ENDS% *}" 8
    near "$(values start_high segments)" "${ENDS% *}" 8
}

@test "gaps, short and long, and a column that is mostly missing" {
    awk -v OFS='\t' 'NR == 1 { print $1, "rare"; next }
        { print NR % 13 == 0 || (NR > 700 && NR < 760) ? "NaN" : $1, NR < 20 ? NR % 3 : "NaN" }' "$WAVES" >gaps
    tvseg-fit -q -m shape gaps >segments
    near "$(values end segments)" "$ENDS" 6
    same "$(tvseg-fit -q -y volts gaps | tvseg-cluster -q | values state)" "$STATES"
}

@test "units, sign and a copied column change nothing, and an angle may wrap" {
    awk -v OFS='\t' 'NR == 1 { print "a", "b"; next } { print 1e6 - 1000 * $1, $1 / 1000 }' "$WAVES" >moved
    same "$(tvseg-fit -q moved | values end)" "$(tvseg-fit "$WAVES" | values end)"
    awk 'NR == 1 { print "a"; next } { print (360 + 20 * $1) % 360 }' "$WAVES" |
        tvseg-fit --degrees a >segments
    near "$(values end segments)" "$ENDS" 5
    same "$(tvseg-cluster -q segments | values state)" "$STATES"
}

@test "few rows, a constant, and more columns than are kept apart" {
    for rows in 1 2 5 17 41; do
        same "$(series $rows 'sin(t)' | tvseg-fit -q -m shape | tvseg-cluster -q | values end)" $rows
    done
    same "$(series 100 3 | tvseg-fit -q -m shape | values end)" 100
    awk "$AWK_RANDOM"' BEGIN { seed = 1; for (t = 0; t < 600; t++) for (j = 1; j <= 20; j++)
        printf "%f%s", sin(j + t / (t < 250 ? 2 : 3)) + normal() / 2, j < 20 ? "\t" : "\n" }' >wide
    near "$(tvseg-fit -q -m shape wide | values end)" '250 600' 3
}

@test "tables that were fitted apart share their states, even one that was cut by level" {
    head -n 901 "$WAVES" | tvseg-fit --name a >segments
    sed 2,901d "$WAVES" | tvseg-fit --name b >>segments
    series 300 e | sed 1s/y/volts/ | tvseg-fit --name c >>segments
    same "$(tvseg-cluster -q segments | values state)" "$STATES 4"
}

@test "the state stays last, and signatures are passed on and merged with --space shape" {
    tvseg-fit -m shape -n 12 "$WAVES" >segments
    [[ $(tvseg-cluster -q segments | head -n 1) == *$'\tmodel\tstate' ]]
    tvseg-cluster -q -k 3 --space shape --merge segments >visits
    same "$(tvseg-cluster -k 3 visits | values state)" "$STATES"
    tvseg-cluster -q segments >states
    refuses 0 'columns are gone' tvseg-cluster states
}

@test "a saved table of shapes opens, and a damaged signature is an error with its line" {
    saved=$ROOT/test/formats/shapes/waves.tsv
    same "$(tvseg-cluster -q "$saved" | values state)" "$STATES"
    for damage in '1:0' '1:0:2' '-1:0:0' '1:0:0;' 'inf:0:0' '1:0:0x'; do
        awk -v OFS='\t' -v damage="$damage" 'NR == 3 { $NF = damage } 1' "$saved" >damaged
        refuses 1 'damaged:3: column "shape_volts"' tvseg-cluster damaged
    done
}

@test "the other tools take such segments, and the plot draws no line over them" {
    tvseg-fit "$WAVES" >segments
    tvseg-cluster -q segments >states
    same "$(tvseg-label -s states "$WAVES" | tail -n 1 | cut -f 3,4)" $'7\t1'
    same "$(tvseg-summary <states | values visits)" '3 2 2'
    tvseg-model -q -s states "$WAVES" | grep -q state
    tvseg-plot -s segments "$WAVES" >shape.svg
    sed 's/\tshape\t/\tgaussian\t/' segments | tvseg-plot "$WAVES" >level.svg
    [ "$(grep -c '<path' shape.svg)" -lt "$(grep -c '<path' level.svg)" ]
}

@test "options that don't go with shape" {
    refuses 2 'not for the convex problem' tvseg-fit -m shape -l 3 "$WAVES"
    refuses 2 'give -n' tvseg-fit -m shape --penalty 3 "$WAVES"
    refuses 2 'not with -x, --trend' tvseg-fit -m shape --trend "$WAVES"
    refuses 2 'not with -w or --min-shift' tvseg-fit -m shape --min-shift 1 "$WAVES"
    refuses 2 '--window goes with -m shape' tvseg-fit --window 24 "$WAVES"
    refuses 1 'at most 500 rows' tvseg-fit -m shape --window 501 "$WAVES"
    refuses 1 'at most 4 segments' tvseg-fit -m shape -n 5 --min-length 450 "$WAVES"
}

@test "twelve states of motion capture label most rows right" {
    needs_data
    set -- "$TVSEG_DATA"/mocap6/*.tsv
    at_least "$(tvseg-fit "$@" | tvseg-cluster -q -k 12 | tvseg-score --pooled "$@" | values accuracy)" 0.5
}
