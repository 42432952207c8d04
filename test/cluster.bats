#!/usr/bin/env bats

load common

states() {
    tvseg-cluster "$@" | values state
}

# The states of the visits, whatever the segments.
visits() {
    tvseg-cluster --merge "$@" | values state
}

PUMP='1 2 3 2 1 2 3 1 2'

@test "finds recurring states, with -k, with --bandwidth and by itself" {
    tvseg-fit "$SAMPLES/pump.tsv" >segments
    for options in '' '-k 3' '-k 3 --plain' '--bandwidth 1'; do
        # shellcheck disable=SC2086
        same "$(states $options segments)" "$PUMP"
    done
    same "$(states --bandwidth 1000 segments)" '1 1 1 1 1 1 1 1 1'
    same "$(states --bandwidth 1e-300 segments)" '1 2 3 4 5 6 7 8 9'
}

@test "the stairs of a convex solution are no states" {
    same "$(tvseg-fit -l 5 "$SAMPLES/pump.tsv" | visits)" "$PUMP"
}

@test "exact levels, a flat series, and more states than exist" {
    same "$(tvseg-fit "$CASES/levels.tsv" | states)" '1 2 1 2 1'
    same "$(tvseg-fit "$CASES/levels.tsv" | states --space theta)" '1 2 1 2 1'
    same "$(tvseg-fit "$CASES/flat.tsv" | states)" 1
    tvseg-fit "$CASES/levels.tsv" >segments
    refuses 0 'no more exist' tvseg-cluster -k 4 segments
    same "$(values state <<<"$output")" '1 2 1 2 1'
}

@test "states may differ in level, spread, rhythm or correlation alone, or be rare" {
    long_test
    "$ROOT/test/bench/states.sh" 4 >scores
    while read -r _ _ accuracy _; do
        at_least "$accuracy" 95
    done < <(tail -n +2 scores)
    at_least "$(awk 'NR > 1 { sum += $4 } END { print sum / (NR - 1) }' scores)" 90
}

@test "every family's segments" {
    for model in gaussian diagonal lsq robust; do
        same "$(tvseg-fit -m $model "$SAMPLES/pump.tsv" | visits -k 3)" "$PUMP"
    done
    same "$(tvseg-fit -m robust "$SAMPLES/latency.tsv" | states)" '1 2'
    for space in moments theta; do
        same "$(tvseg-fit -m softmax -y kind "$SAMPLES/events.tsv" | states --space $space)" '1 2 1'
    done
}

@test "a rate is a state, whatever the exposure" {
    table 'start end mean_y intercept_y exposure model' '1 200 2 0 t poisson' \
        '201 400 8 1.4 t poisson' '401 600 8 0 t poisson' '601 800 4 1.4 t poisson' >segments
    same "$(states segments)" '1 2 1 2'
}

@test "a regression is a state, wherever its regressor stands" {
    awk 'BEGIN { print "x\ty"; for (i = 0; i < 800; i++) {
        x = sin(i) + (i < 400 ? 0 : 3); print x "\t" (int(i / 200) % 2 ? 5 : 1) * x + sin(i * i) / 5 } }' |
        tvseg-fit -y y -x x -n 4 >segments
    near "$(values xmean_x segments)" '0 0 3 3' 0.05
    same "$(states -k 2 segments)" '1 2 1 2'
}

@test "theta is the precision and the weighted mean" {
    table 'start end intercept_y sigma_y' '1 50 0 1' '51 100 0 20' '101 150 0 1.05' '151 200 0 60' >segments
    same "$(states -k 2 --space theta segments)" '1 2 1 2'
    same "$(states -k 3 --space theta segments)" '1 2 3 2'
    same "$(states -k 3 segments)" '1 2 1 3'
}

@test "theta takes in the correlations" {
    table 'start end intercept_a intercept_b sigma_a sigma_b cor_a__b' '1 50 0 0 1 1 0.8' \
        '51 100 0 0 1 1 -0.8' '101 150 0 0 1 1 0.8' '151 200 0 0 1 1 -0.8' >segments
    same "$(states -k 2 --space theta segments)" '1 2 1 2'
}

@test "series share their states unless --each, and each lambda stands apart" {
    table 'series lambda start end mean_y sd_y' 'a 1 1 50 0 1' 'a 1 51 100 9 1' 'b 1 1 50 9 1' \
        'b 1 51 100 0 1' 'a 2 1 100 9 1' 'b 2 1 100 0 1' >segments
    same "$(states segments)" '1 2 2 1 1 2'
    same "$(states --each --modes modes segments)" '1 2 1 2 1 1'
    same "$(values series modes), $(values lambda modes)" 'a a b b a b, 1 1 1 1 2 2'
}

@test "the order of joined tables, units and threads change nothing" {
    tvseg-fit -l 8 "$SAMPLES/motion1.tsv" >one
    tvseg-fit -l 8 "$SAMPLES/motion2.tsv" >two
    for options in '-k 5' '-k 5 --space theta' -q; do
        # shellcheck disable=SC2086
        cat one two | tvseg-cluster -j 1 $options >forward
        # shellcheck disable=SC2086
        cat two one | tvseg-cluster -j 3 $options | tvseg-score --pooled forward >score
        same "$(values accuracy score)" 1
    done
    awk -F'\t' -v OFS='\t' 'NR > 1 { $2 = sprintf("%.9f", 1000 + $2 * 1e-6) } 1' "$SAMPLES/pump.tsv" >small
    same "$(tvseg-fit small | states -k 4)" "$(tvseg-fit "$SAMPLES/pump.tsv" | states -k 4)"
}

@test "--merge gives each visit the statistics of its rows" {
    tvseg-fit -l 5 "$SAMPLES/pump.tsv" | tvseg-cluster -k 3 --merge >merged
    same "$(values segment merged)" '1 2 3 4 5 6 7 8 9'
    same "$(values length merged)" "$(values n merged)"
    tvseg-label -s merged "$SAMPLES/pump.tsv" | awk -F'\t' '
        NR > 1 { n[$4]++; sum[$4] += $2; squares[$4] += $2 * $2; last[$4] = $1 }
        END { print "mean\tsd\ttime"; for (s = 1; s in n; s++) printf "%.7f\t%.7f\t%s\n",
            sum[s] / n[s], sqrt((squares[s] - sum[s] ^ 2 / n[s]) / (n[s] - 1)), last[s] }' >rows
    near "$(values mean_pressure merged)" "$(values mean rows)" 1e-5
    near "$(values sd_pressure merged)" "$(values sd rows)" 1e-5
    same "$(values end_time merged)" "$(values time rows)"
}

@test "--merge keeps a line's intercept at the start" {
    table 'start end intercept_y slope_y' '1 10 0 2' '11 40 20 2' | tvseg-cluster -k 1 --merge >merged
    same "$(values intercept_y merged) $(values slope_y merged) $(values end merged)" '0 2 40'
}

@test "--modes counts rows, visits and segments" {
    table 'start end mean_y sd_y' '1 10 0 1' '11 40 0.4 1' '41 60 9 1' '61 100 0 1' >segments
    tvseg-cluster -k 2 --modes modes segments >/dev/null
    same "$(cut -f 1-6 modes)" "$(table 'state share length visits segments mean_y' \
        '1 0.8 80 2 3 0.15' '2 0.2 20 1 1 9')"
}

@test "an old state is replaced, and the rest passes through" {
    table 'start end state mean_y note' '1 50 7 0.00 x' '51 100 7 9.00 y' | tvseg-cluster -k 2 >out
    same "$(cat out)" "$(table 'start end state mean_y note' '1 50 1 0.00 x' '51 100 2 9.00 y')"
}

@test "any one statistic is enough" {
    for column in mean_y sd_y rmssd_y sigma_y intercept_y prob_y cor_y__z coef_y__x; do
        table "start end $column" '1 50 0.1' '51 100 0.9' '101 150 0.11' >segments
        same "$column $(states -k 2 segments)" "$column 1 2 1"
    done
}

@test "segments of one row or none" {
    table 'series start end mean_y sd_y n' 'a 1 5 NaN NaN 0' 'a 6 50 0 1 45' 'a 51 51 9 NaN 1' \
        'a 52 90 9 1 39' 'a 91 95 NaN NaN 0' 'b 1 9 NaN NaN 0' >segments
    same "$(states -k 2 segments)" '1 1 2 2 2 1'
    same "$(states --each segments)" '1 1 2 2 2 1'
}

@test "many segments in many dimensions" {
    long_test
    awk 'BEGIN { printf "start\tend"; for (j = 0; j < 24; j++) printf "\tmean_%d\tsd_%d", j, j; print "\ttruth"
        for (i = 0; i < 5000; i++) {
            printf "%d\t%d", 50 * i + 1, 50 * i + 50
            for (j = 0; j < 24; j++) printf "\t%.3f\t1", 3 * (j == i % 6) + sin(i * i + j * i) / 4
            print "\t" i % 6 + 1 } }' >segments
    same "$(states segments)" "$(values truth segments)"
    same "$(states -k 6 segments)" "$(values truth segments)"
}

@test "an old state's name and an old relative don't outlive it" {
    table 'start end mean_y relative state name' '1 50 0 1 1 rest' '51 100 9 1 1 rest' |
        tvseg-cluster -k 2 >out
    same "$(cat out)" "$(table 'start end mean_y relative state' '1 50 0 0 1' '51 100 9 0 2')"
}

# Three levels in three series, each with its own scale, offset, noise and time budget.
individuals() {
    awk -v OFS='\t' "$AWK_RANDOM"'BEGIN {
        seed = 7
        print "series", "label", "y"
        for (s = 0; s < 3; s++)
            for (visit = 0; visit < 12; visit++)
                for (row = 0; row < (visit % 3 == s ? 300 : 30); row++)
                    print "s" s, visit % 3, 50 * s + 10 ^ s * ((4 + 6 * s) * (visit % 3) + normal())
    }'
}

@test "--relative shares states across scales, offsets and time budgets" {
    individuals >rows
    tvseg-fit -m lsq rows >segments
    for options in '' '-k 3' '--merge --min-length 20'; do
        # shellcheck disable=SC2086
        tvseg-cluster --relative $options segments >shared
        at_least "$(tvseg-score --pooled rows <shared | values accuracy)" 0.99
    done
    same "$(head -n 1 shared | awk '{ print $(NF - 1), $NF }')" 'relative state'
    same "$(values relative shared | tr ' ' '\n' | sort -u)" 1
    at_least 0.8 "$(tvseg-cluster -k 3 segments | tvseg-score --pooled rows | values accuracy)"
}

@test "--relative takes series of one segment, or without rows" {
    table 'series start end mean_y sd_y n' 'a 1 50 0 1 50' 'a 51 100 9 1 50' 'b 1 9 NaN NaN 0' \
        'c 1 5 NaN NaN 0' 'c 6 50 100 9 45' 'c 51 100 10 9 50' 'd 1 1 5 NaN 1' >segments
    same "$(states --relative -k 2 segments | cut -d ' ' -f 1-6)" '1 2 1 2 2 1'
    same "$(table 'series start end mean_y' 'a 1 50 0' 'b 1 50 9' | states --relative)" '1 1'
}

@test "--min-length moves the fewest rows, and to the nearer state" {
    table 'start end mean_y sd_y' '1 50 0 1' '51 53 8 1' '54 100 0 1' '101 104 20 1' '105 150 10 1' \
        '151 200 20 1' '201 202 10 1' >segments
    same "$(states -k 3 --min-length 1 segments)" '1 2 1 3 2 3 2'
    same "$(states -k 3 --min-length 4 segments)" '1 1 1 2 3 2 2'
    same "$(states -k 3 --min-length 5 segments)" '1 1 1 2 2 3 3'
    same "$(states -k 3 --min-length 500ms --rate 10 segments)" '1 1 1 2 2 3 3'
    refuses 0 'only 2 of the 3 states: the rest have no visit' tvseg-cluster -k 3 --min-length 60 segments
    refuses 0 'is shorter than --min-length' tvseg-cluster -k 3 --min-length 300 segments
    same "$(values state <<<"$output")" '1 1 1 1 1 1 1'
    refuses 1 'segments:2: --min-length is a duration' tvseg-cluster --min-length 1s segments
}

@test "--min-length goes by each series' own clock, and lets no spike claim its neighbours" {
    table 'series start end start_time end_time mean_y' 'a 1 50 1 50 0' 'a 51 56 51 56 9' \
        'a 57 100 57 100 0' 'b 1 50 2 100 0' 'b 51 56 102 112 9' 'b 57 100 114 200 0' >segments
    same "$(states -k 2 --min-length 10s segments)" '1 1 1 1 2 1'
    table 'start end mean_y' '1 50 0' '51 51 9000' '52 56 0' '57 100 0' '101 150 9' >segments
    same "$(states -q -k 3 --min-length 5 segments)" '1 1 1 1 2'
}

@test "no visit is shorter than --min-length, however the states were found" {
    tvseg-fit -l 2 "$SAMPLES/pump.tsv" >segments
    for options in '' '-k 8' '-k 8 --plain' '--bandwidth 0.1' '-k 8 --space theta'; do
        # shellcheck disable=SC2086
        tvseg-cluster -q --merge --min-length 25 $options segments >visits
        at_least "$(values length visits | tr ' ' '\n' | sort -n | head -n 1)" 25
    done
}

# Thirty rounds of off, a brief start at this level, and on.
motor() {
    awk -v start="$1" -v OFS='\t' 'BEGIN {
        print "start", "end", "mean_y", "sd_y"
        for (i = 0; i < 30; i++) {
            print 1000 * i + 1, 1000 * i + 500, sin(i) / 2, 1
            print 1000 * i + 501, 1000 * i + 510, start + sin(3 * i), 1
            print 1000 * i + 511, 1000 * i + 1000, 10 + sin(7 * i) / 2, 1
        }
    }'
}

@test "a few rows are a state only if they are far off, and a close call names the runner-up" {
    for case in '12 2' '30 3'; do
        motor "${case% *}" | tvseg-cluster --modes modes >/dev/null 2>notes
        same "$(values state modes | wc -w), $(cat notes)" "${case#* }, "
    done
    refuses 0 'doubtful: took 2, and the runner-up is 3' tvseg-cluster <(motor 14.6)
    refuses 0 'doubtful: took 3, and the runner-up is 2' tvseg-cluster <(motor 15.5)
}

@test "many states on a line" {
    awk -v OFS='\t' 'BEGIN { print "start", "end", "mean_y", "sd_y", "truth"
        for (i = 0; i < 48; i++) print 150 * i + 1, 150 * i + 150, 2 * (5 * i % 12) + sin(i * i) / 8, 1, i % 12 + 1
    }' >segments
    same "$(states segments)" "$(values truth segments)"
}

@test "one correlation among thousands makes states" {
    awk 'BEGIN { printf "start\tend"; for (j = 0; j < 3000; j++) printf "\tcor_a__%d", j; print ""
        for (i = 0; i < 6; i++) {
            printf "%d\t%d", 500 * i + 1, 500 * i + 500
            for (j = 0; j < 3000; j++) printf "\t%.3f", j == 2000 ? i % 2 * 0.9 : sin(i * i + j * j * i) / 20
            print "" } }' >segments
    same "$(states segments)" '1 2 1 2 1 2'
}

@test "bad tables and options" {
    table 'start end' '1 5' >bare
    refuses 1 'bare: no column such as mean_Y' tvseg-cluster bare
    table 'start end mean_y sd_y' '1 5 0 1' '6 9 0 -1' >negative
    refuses 1 'negative:3: column "sd_y": -1 is below 0' tvseg-cluster --modes modes negative
    [ ! -e modes ]
    table 'start end mean_y' '1 5 0' '6 9 1e300' >huge
    refuses 1 'huge:3: column "mean_y"' tvseg-cluster huge
    refuses 1 'not a segment table' tvseg-cluster "$SAMPLES/pump.tsv"
    refuses 2 'give one' tvseg-cluster -k 2 --bandwidth 1 bare
    refuses 2 'give one' tvseg-cluster --each --relative bare
    refuses 2 'give -k too' tvseg-cluster --plain bare
    refuses 2 '' tvseg-cluster -k 0 bare
}

@test "a table with nothing but an angle's intercept is compared by theta" {
    table 'start end intercept_a unit_a' '1 10 355 degrees' '11 20 200 degrees' '21 30 5 degrees' >angles
    same "$(states --space theta -k 2 angles)" '1 2 1'
}

@test "a --by column named relative is a key like any other" {
    awk 'NR == 1 { print "relative\tflow"; next } { print "1\t" $2 "\naunt\t" $2 }' "$SAMPLES/nile.tsv" >rows
    tvseg-fit --by relative rows | tvseg-cluster -k 2 >clustered
    same "$(values relative clustered)" '1 1 aunt aunt'
    tvseg-model --by relative -s clustered rows >model
    same "$(awk '$1 == "relative" { print $NF }' model)" 0
    refuses 1 'the name of a --by column' tvseg-cluster --relative clustered
}

# Defaults were chosen on these recordings, so the bounds only catch a break.  make bench has the scores.
@test "the bees' three dances are told apart" {
    needs_data
    "$ROOT/data/bees.sh" >scores
    at_least "$(awk -F'\t' '$1 == "gaussian, best lambda" { print $NF }' scores)" 70
    at_least "$(awk -F'\t' '$1 == "AR(1), lambda 4" { print $NF }' scores)" 70
}

@test "a fridge is off, on, or starting" {
    needs_data
    "$ROOT/data/energy.sh" | awk 'NR == 1 || /^fridge_a\tgaussian/' >states
    near "$(values watts states)" '0 73 716' 50
    near "$(values visits states)" '70 70 70' 15
    "$ROOT/data/energy.sh" decode >scores
    for agreement in $(values agreement scores); do
        at_least "$agreement" 95
    done
}
