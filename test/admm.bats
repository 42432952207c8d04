#!/usr/bin/env bats
# tvseg-fit: ADMM, and the penalties beyond the plain one.

load common

# solve OPTIONS...: the segments go to out.tsv, and the report to report.tsv.
solve() {
    tvseg-fit -q --report report.tsv "$@" >out.tsv
}

# objective_is EXPECTED RELATIVE
objective_is() {
    near "$(values objective report.tsv)" "$1" "$(awk "BEGIN { print $2 * sqrt(($1) ^ 2) }")"
}

# reach PATTERN RELATIVE OPTIONS...: the matching reference problems reach their objectives.
reach() {
    tail -n +2 "$REFERENCE/problems.tsv" | grep -E -- "$1" >problems.tsv
    while IFS=$'\t' read -r file options objective; do
        echo "$file $options"
        # shellcheck disable=SC2086 # the options are several words
        solve $options "${@:3}" "$REFERENCE/$file"
        objective_is "$objective" "$2"
    done <problems.tsv
}

@test "ADMM reaches every reference objective" {
    reach . 1e-5 --solver admm
}

@test "Newton reaches those of counts, classes and trends" {
    reach 'softmax|poisson|--order' 1e-6 --solver newton
}

@test "the default solver takes every penalty" {
    reach '--order|--tie|--trace-norm' 1e-5
}

@test "both solvers find the same changes" {
    grep -Ev -- '^file|--tie|--trace-norm' "$REFERENCE/problems.tsv" >problems.tsv
    printf 'three.tsv\t-m robust -y a,b -x u -l 3\n' >>problems.tsv
    while IFS=$'\t' read -r file options _; do
        echo "$file $options"
        # shellcheck disable=SC2086 # the options are several words
        same "$(tvseg-fit -q $options --solver admm "$REFERENCE/$file" | values end)" \
            "$(tvseg-fit -q $options --solver newton "$REFERENCE/$file" | values end)"
    done <problems.tsv
}

# These objectives come from cvxpy with Clarabel, as the reference problems' do.
@test "penalties combine, with any family" {
    while read -r objective file options; do
        echo "$file $options"
        # shellcheck disable=SC2086 # the options are several words
        solve $options --no-standardize "$REFERENCE/$file"
        objective_is "$objective" 1e-5
    done <<'END'
-199.17595 events.tsv -m poisson -y count -l 20 --order 1
-135.6833 events.tsv -m poisson -y count -l 2 --tie 7:1 --trace-norm 3
118.07783 events.tsv -m softmax -y kind -l 30 --order 2
143.45597 events.tsv -m softmax -y kind -l 1 --tie 5:0.3 --tie 12:0.2
72.922799 shapes.tsv -m lsq -y daily -l 2 --order 1 --tie 24:0.5 --trace-norm 1
END
}

@test "a tie at lag 1 adds to lambda, and one past the end adds nothing" {
    solve -l 3 "$SAMPLES/nile.tsv"
    objective=$(values objective report.tsv) ends=$(values end out.tsv)
    for options in '-l 1 --tie 1:2' '-l 3 --tie 100:5' '-l 0 --tie 1:3'; do
        # shellcheck disable=SC2086 # the options are several words
        solve $options "$SAMPLES/nile.tsv"
        objective_is "$objective" 1e-5
        same "$(values end out.tsv)" "$ends"
    done
}

@test "the trace norm of one parameter shrinks it toward 0" {
    table y 3 0 4 0 >in.tsv
    solve -m lsq -l 0 --trace-norm 1 --no-standardize --rows in.tsv
    near "$(values intercept_y out.tsv)" '2.4 0 3.2 0' 1e-5
}

@test "a knot is the last row of its segment, and --rows follows the line" {
    awk 'BEGIN { print "y"; for (t = 1; t <= 60; t++) print (t <= 25 ? t : 75 - 2 * t) }' >in.tsv
    solve -m lsq -l 0.01 --order 1 --reweight 2 in.tsv
    same "$(values end out.tsv)" '25 60'
    near "$(values slope_y out.tsv)" '1 -2' 1e-3
    solve -m lsq -l 0.01 --order 1 --reweight 2 --rows in.tsv
    near "$(values intercept_y out.tsv)" "$(values y in.tsv)" 0.01
}

@test "a trend runs through a gap with no knot in it, and its spread stays finite past the end" {
    awk 'NR > 170 && NR <= 220 || NR > 270 { $0 = "NaN" } 1' "$SAMPLES/ramp.tsv" >in.tsv
    solve -l 3 --order 1 in.tsv
    same "$(awk 'NR > 1 && $4 >= 170 && $4 < 220' out.tsv)" ''
    awk 'BEGIN { print "y"; for (t = 1; t <= 400; t++) print (t > 100 ? "NaN" : sin(t * t) / sqrt(101 - t)) }' >in.tsv
    solve -l 100 --order 1 --rows in.tsv
    run ! grep -Ei 'nan|inf' out.tsv
}

@test "series too short for the order are fitted exactly" {
    table y 1 3 2 >in.tsv
    for solver in newton admm; do
        solve -m lsq -l 1 --order 2 --solver "$solver" --rows in.tsv
        near "$(values intercept_y out.tsv)" '1 3 2' 1e-6
    done
}

@test "reweighting thins out changes and knots alike, by either solver" {
    for order in 0 1; do
        solve -m lsq -l 10 --order "$order" "$SAMPLES/ramp.tsv"
        before=$(values segments report.tsv)
        solve -m lsq -l 10 --order "$order" --reweight 2 "$SAMPLES/ramp.tsv"
        ends=$(values end out.tsv)
        at_least "$((before - 1))" "$(values segments report.tsv)"
        solve -m lsq -l 10 --order "$order" --reweight 2 --tie 2:1e-9 "$SAMPLES/ramp.tsv"
        same "$(values end out.tsv)" "$ends"
    done
}

@test "a path starts at one polynomial; with a tie, lambda_max has no meaning" {
    solve -m lsq --order 2 --path 2 --path-ratio 0.99 "$SAMPLES/ramp.tsv"
    same "$(values segments report.tsv)" '1 2'
    solve -m lsq -l 1 --tie 7:1 "$SAMPLES/ramp.tsv"
    same "$(values lambda_max report.tsv)" NaN
}

@test "ADMM's answer doesn't depend on the threads" {
    for threads in 1 3; do
        tvseg-fit -j "$threads" -l 30 --tie 50:1 --rows --digits 17 "$SAMPLES/motion1.tsv" >"$threads.tsv"
    done
    cmp 1.tsv 3.tsv
}

@test "what a solver can't do is refused by name" {
    refuses 2 '--tie needs --solver admm' tvseg-fit -l 1 --tie 2:1 --solver newton "$SAMPLES/nile.tsv"
    refuses 2 '--trace-norm needs' tvseg-fit -l 1 --trace-norm 1 --solver newton "$SAMPLES/nile.tsv"
    refuses 1 'did not converge' tvseg-fit -l 1 --solver admm --max-iter 2 "$SAMPLES/nile.tsv"
    refuses 1 'did not converge' tvseg-fit -l 1 --order 1 --max-iter 5 "$SAMPLES/nile.tsv"
    awk 'BEGIN { print "kind"; for (t = 0; t < 40000; t++) print "c" t % 1000 }' >in.tsv
    refuses 1 'too many for --order' tvseg-fit -m softmax -l 1 --order 1 in.tsv
    refuses 1 'too many for --tie' tvseg-fit -m softmax -l 1 --tie 2:1 in.tsv
}

@test "a trend of hundreds of columns is certified, with values missing" {
    awk "$AWK_RANDOM"' BEGIN {
        seed = 1
        for (t = 0; t <= 120; t++)
            for (j = 1; j <= 600; j++)
                printf "%s%s", !t ? "c" j : uniform() < 0.001 ? "NaN" : (t > 60) * sin(j) + normal(),
                    j < 600 ? "\t" : "\n"
    }' >in.tsv
    solve -m lsq -l 200 --order 1 in.tsv
    same "$(values status report.tsv)" ok
    at_least "$(values segments report.tsv)" 3
}
