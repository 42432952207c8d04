#!/usr/bin/env bats
# tvseg-fit: columns, units, batches and degenerate data.  The solvers and searches have files of
# their own.

load common

header() {
    head -n 1 | tr '\t' ' '
}

# draw ROWS NAMES EXPRESSIONS: a table from awk expressions of the row number t and noise().
draw() {
    awk -v OFS='\t' -v OFMT=%.15g -v names="$2" "
        function noise() { return sqrt(-2 * log(1 - rand())) * cos(6.283185307 * rand()) }
        BEGIN { srand(7); gsub(/ /, OFS, names); print names; for (t = 1; t <= $1; t++) { $3 } }"
}

@test "the header follows the options" {
    place="series segment start end length"
    [[ $(tvseg-fit "$SAMPLES/nile.tsv" | header) == "$place start_time end_time mean_flow sd_flow intercept_flow slope_flow sigma_flow ar_flow "*" n model shape_flow" ]]
    [[ $(tvseg-fit -y a,b -x u -l 9 "$REFERENCE/three.tsv" | header) == "$place mean_a sd_a mean_b sd_b intercept_a intercept_b coef_a__u coef_b__u sigma_a sigma_b cor_a__b "* ]]
    same "$(tvseg-fit -m softmax "$SAMPLES/events.tsv" | header | tr ' ' '\n' | sort | xargs)" \
        "end length model n prob_delete prob_get prob_put response segment series start"
    same "$(tvseg-fit -m lsq -l 1,2 --rows "$SAMPLES/nile.tsv" | header)" "series lambda row segment intercept_flow year"
}

@test "the sample mean and standard deviation are those of the rows present" {
    printf 'y\n1\n2\nNA\n6\n' | tvseg-fit -q -n 1 >segments
    near "$(values mean_y segments) $(values sd_y segments) $(values n segments)" "3 2.645751 3" 1e-6
}

@test "parameters come back in the data's units" {
    draw 4000 "x y" 'x = 50 + 10 * noise(); print x, 700 - 3 * x + 0.25 * t + 2 * noise()' >line.tsv
    for options in "-n 1" "-l 1e5" "-n 1 --no-standardize" "-n 1 -m robust" "-l 1e5 -m lsq"; do
        read -ra arguments <<<"$options"
        tvseg-fit -y y -x x --trend "${arguments[@]}" line.tsv >segments
        near "$(values intercept_y segments)" 700.25 0.6
        near "$(values coef_y__x segments)" -3 0.012
        near "$(values slope_y segments)" 0.25 1e-4
    done
    near "$(tvseg-fit -y y -x x --trend -n 1 line.tsv | values sigma_y)" 2 0.08
}

@test "with a slope, the intercept is at the segment's start, or with --rows at the row" {
    draw 20 y 'print (t <= 10 ? t : 100 - 2 * t)' >bent.tsv
    tvseg-fit -m lsq --trend -n 2 bent.tsv >segments
    near "$(values intercept_y segments) $(values slope_y segments)" "1 78 1 -2" 1e-4
    near "$(tvseg-fit -m lsq --trend -n 2 --rows bent.tsv | values intercept_y)" "$(values y bent.tsv)" 1e-4
}

@test "--refit undoes the shrinkage" {
    tvseg-fit -m lsq -l 5 "$CASES/step.tsv" >shrunk
    at_least "$(values intercept_value shrunk | cut -d' ' -f1)" 4.3
    near "$(tvseg-fit -m lsq -l 5 --refit "$CASES/step.tsv" | values intercept_value)" "4 9" 1e-6
}

@test "changes don't depend on units, offset or column order" {
    awk -v OFS='\t' -v OFMT=%.17g 'NR == 1 { print $3, $1, $2; next }
        { print $3 * 1e-9, $1 + 1e9, -1e6 * $2 }' "$SAMPLES/motion1.tsv" >moved.tsv
    for options in "" "-m gaussian" "-m diagonal" "-m lsq" "-m robust" "-n 5" "-m lsq -l 20"; do
        read -ra arguments <<<"$options"
        same "$options: $(tvseg-fit "${arguments[@]}" moved.tsv | values end)" \
            "$options: $(tvseg-fit "${arguments[@]}" "$SAMPLES/motion1.tsv" | values end)"
    done
}

@test "an offset doesn't hide the means" {
    draw 200 y 'print 1e9 + (t > 100) * 0.01 + 0.001 * noise()' | tvseg-fit >segments
    near "$(values mean_y segments)" "1000000000 1000000000.01" 0.0005
}

@test "constant, empty and duplicated columns move no change, and get their parameters" {
    awk -v OFS='\t' '{ print $2, NR == 1 ? "five\tnothing\ttwice" : "5\tNA\t" 2 * $2 + 1 }' \
        "$SAMPLES/nile.tsv" >wide.tsv
    tvseg-fit -q -y 1-4 -l 10 wide.tsv >wide
    tvseg-fit -l 10 "$SAMPLES/nile.tsv" >plain
    same "$(values end wide)" "$(values end plain)"
    near "$(values sigma_twice wide)" "$(values sigma_flow plain | awk '{ for (i = 1; i <= NF; i++) $i *= 2 } 1')" 0.01
    same "$(for name in intercept_five sigma_five cor_flow__twice mean_nothing; do
        values $name wide | cut -d' ' -f1
    done | xargs)" "5 0 1 NaN"
    same "$(tvseg-fit -q -y 1-4 wide.tsv | values end)" "28 100"
}

@test "an exact function of the regressors is one segment" {
    draw 50 "x y" 'x = int(100 * rand()); print x, 3 * x - 4' | tvseg-fit -y y -x x >segments
    near "$(for name in end intercept_y coef_y__x sigma_y; do values $name segments; done | xargs)" "50 -4 3 0" 1e-6
}

@test "more columns than rows" {
    draw 4 "a b c d e f" 'print noise(), noise(), noise(), noise(), noise(), noise()' >wide.tsv
    same "$(tvseg-fit wide.tsv | values end)" 4
    tvseg-fit -l 100 wide.tsv 2>&1 >segments | grep "fitted with -m diagonal"
    same "$(values end segments) $(values cor_a__b segments)" "4 0"
    refuses 1 "unbounded; use -m diagonal" tvseg-fit -m gaussian -l 1 wide.tsv
}

@test "too many parameters are refused, with a way out" {
    for row in 1 2 3; do seq -s $'\t' "$row" "$row" $((row * 1500)); done >wide.tsv
    refuses 1 "use -m diagonal" tvseg-fit --no-header wide.tsv
    draw 500 kind 'print "c" t % 40' | tvseg-ar-embed -c kind >chain.tsv
    refuses 1 "pool the rare classes" tvseg-fit -m softmax chain.tsv
}

@test "values too large to square are refused" {
    printf 'y\n1e200\n-1e200\n3e200\n' >huge.tsv
    refuses 1 'column "y" is too large or too small' tvseg-fit huge.tsv
}

@test "a column of words as a regressor becomes indicators" {
    draw 60 "day y" 'print (t % 3 ? "work" : "rest"), (t % 3 ? 10 : 4)' |
        tvseg-fit -m lsq -x day -n 1 >segments
    near "$(values intercept_y segments) $(values coef_y__day=rest segments)" "10 -6" 1e-5
}

@test "a class that a series lacks has probability 0" {
    printf 'series\tkind\na\tx\na\ty\na\tx\na\tx\nb\tz\nb\tz\n' | tvseg-fit -m softmax -l 100 >segments
    near "$(values prob_x segments) $(values prob_z segments)" "0.75 0 0 1" 1e-6
}

@test "counts that are all zero have a finite rate" {
    near "$(printf 'n1\n0\n0\n0\n0\n' | tvseg-fit -m poisson -l 1 | values intercept_n1)" -2.079442 1e-6
}

@test "a weight of 0 makes a row missing, and a negative one is an error" {
    printf 'y\tw\n1\t1\n100\t0\n4\t2\n' | tvseg-fit -m lsq -w w -n 1 >segments
    near "$(values intercept_y segments) $(values n segments)" "3 2" 1e-6
    printf 'y\tw\n1\t1\n2\t-1\n' >negative.tsv
    refuses 1 "negative.tsv:3: " tvseg-fit -w w negative.tsv
}

@test "an unusable series is named and left out, and the rest is written" {
    printf 'series\ty\na\t1\na\t2\nb\tNA\nb\tNA\nc\t3\n' >batch.tsv
    refuses 1 'batch.tsv: series "b": every row is missing' tvseg-fit -o segments --report report batch.tsv
    same "$(values series segments), $(values status report)" "a c, ok failed ok"
}

@test "a fit that doesn't converge is reported, and replaces nothing" {
    echo old >segments
    refuses 1 "did not converge" tvseg-fit -l 1 --max-iter 1 -o segments --report report "$SAMPLES/nile.tsv"
    same "$(cat segments) $(values status report)" "old inaccurate"
}

@test "all series share one path, from the largest lambda_max" {
    tvseg-fit --path 3 --path-ratio 0.25 --report report "$SAMPLES"/motion?.tsv >segments
    largest=$(values lambda_max report | tr ' ' '\n' | sort -g | tail -n 1)
    near "$(values lambda report)" "$(awk -v top="$largest" -v OFMT=%.12g 'BEGIN { print +top, top / 2, top / 4, +top, top / 2, top / 4 }')" 1e-6
    same "$(values segments report | cut -d' ' -f1,4)" "1 1"
}

@test "--by columns are carried" {
    same "$(tvseg-fit --by host -n 1 "$SAMPLES/metrics.tsv" | values host)" "web1 web2 db1 db2 cache batch"
}

@test "options that don't go together are refused by name" {
    refuses 2 "only one of" tvseg-fit -l 3 -n 2
    refuses 2 "--min-length" tvseg-fit -l 3 --min-length 5
    refuses 2 "--order is for the convex problem" tvseg-fit --order 1
    refuses 2 "--exposure is for counts" tvseg-fit --exposure hours
    refuses 2 "is not LAG:G" tvseg-fit -l 1 --tie 24
    refuses 2 "is not auto, cv or a list" tvseg-fit -l 1,,2
    refuses 2 "is not auto, cv or a list" tvseg-fit -l -1
    refuses 2 "two parts" tvseg-fit -y flow -x flow "$SAMPLES/nile.tsv"
}
