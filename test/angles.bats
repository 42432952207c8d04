#!/usr/bin/env bats
# Angles, through every tool: --degrees, --radians and -m vonmises.

load common

WIND=$SAMPLES/wind.tsv
ENDS='100 180 250 310 400'
STATES='1 2 1 2 1'

# turned EXPRESSION: the wind, with its direction d replaced.
turned() {
    awk -F'\t' -v OFS='\t' -v CONVFMT=%.12g "NR > 1 { d = \$1; \$1 = ($1) \"\" } 1" "$WIND"
}

accuracy() { # MODEL DATA
    tvseg-decode -q "$1" "$2" | tvseg-score "$2" | values accuracy
}

@test "statistics are circular, in the column's unit and range" {
    table a 350 10 340 0 >up.tsv
    tvseg-fit --degrees a -n 1 up.tsv >out.tsv
    near "$(values mean_a out.tsv) $(values sd_a out.tsv) $(values rmssd_a out.tsv)" '355 11.20463 23.80476' 1e-4
    near "$(values intercept_a out.tsv) $(values sigma_a out.tsv)" '355 11.18034' 1e-4
    same "$(values unit_a out.tsv)" degrees
    near "$(table a 170 -170 -160 180 | tvseg-fit --degrees a -n 1 | values mean_a)" -175 1e-4
    near "$(table a 3.1 -3 | tvseg-fit --radians a -n 1 | values mean_a)" -3.091593 1e-5
}

@test "the von Mises estimate is the maximum likelihood one" {
    # These are SciPy's, for the first 100 rows.  A jitter keeps the rows from counting as rounded.
    turned 'd + NR * 1e-7' | head -101 | tvseg-fit -m vonmises --degrees direction -n 1 >out.tsv
    near "$(values intercept_direction out.tsv) $(values sigma_direction out.tsv)" '2.203016 10.35691' 1e-4
    near "$(values kappa_direction out.tsv)" 31.11151 1e-4
}

@test "every search finds the wind's changes, and none at north" {
    for options in '' '-n 5' '-m lsq' '-m robust' '-m diagonal --penalty 30' '-m lsq -n 5 --no-standardize' \
        '-m vonmises' '-m vonmises -n 5' '-m vonmises --penalty 15'; do
        # shellcheck disable=SC2086 # several words
        same "$options: $(tvseg-fit --degrees direction $options "$WIND" | values end)" "$options: $ENDS"
    done
}

@test "a shift is the shorter turn, in the column's unit" {
    for options in '' '-n 5' '-m vonmises -n 5'; do
        # shellcheck disable=SC2086 # several words
        tvseg-fit --degrees direction --evidence $options "$WIND" | sed 2d >out.tsv
        near "$(values shift_direction out.tsv)" '125 -126 127 -130' 1
        near "$(values se_shift_direction out.tsv)" '2.6 2.7 3.1 3' 0.6
    done
}

@test "the solvers agree on von Mises, whatever the unit and wherever north is" {
    turned '(d + 77) % 360 * 3.14159265358979 / 180' >radians.tsv
    for options in '' '-x speed' '--order 1'; do
        # shellcheck disable=SC2086 # several words
        set -- -m vonmises -y direction -l 10 --report report $options
        tvseg-fit "$@" --degrees direction "$WIND" >newton.tsv
        objective=$(values objective report)
        near "$(values kkt report)" 0 1e-6
        tvseg-fit "$@" radians.tsv >/dev/null
        near "$(values objective report)" "$objective" 1e-5
        tvseg-fit "$@" --solver admm radians.tsv >/dev/null
        near "$(values objective report)" "$objective" 1e-2
    done
}

@test "angles that are constant, opposite or missing" {
    awk 'BEGIN { print "still\tswing\tgaps"; for (t = 0; t < 40; t++) print t % 2 * 360 "\t" t % 2 * 180 "\t" (t % 3 ? t : "NaN") }' >in.tsv
    for options in '' '-n 2' '-m vonmises -n 2' '-m vonmises -l 1' '-m vonmises -l 1 --solver admm'; do
        # shellcheck disable=SC2086 # several words
        tvseg-fit -q --degrees 1-3 $options in.tsv >out.tsv
        run ! grep -iw inf out.tsv
        same "$(values sd_still out.tsv | tr -d '0 ')" ''
        tvseg-cluster -q out.tsv | tvseg-model -q in.tsv | tvseg-sim -q -n 5 >drawn.tsv
        run ! grep -Eiw 'nan|inf' drawn.tsv
    done
}

@test "what can't be done with an angle is refused" {
    refuses 2 'use -m vonmises' tvseg-fit --degrees direction -l 5 "$WIND"
    refuses 2 'use -m vonmises' tvseg-fit --degrees direction -m poisson "$WIND"
    refuses 2 '--season is not for angles' tvseg-fit --degrees direction --season 4 "$WIND"
    refuses 2 'both --degrees and --radians' tvseg-fit --degrees direction --radians 1 "$WIND"
    tvseg-fit --degrees direction "$WIND" | sed '3s/degrees/radians/' >mixed.tsv
    refuses 1 'mixed.tsv:3: unit_direction is "radians" here' tvseg-cluster mixed.tsv
    sed 's/degrees/grads/; s/^checksum.*/checksum\t\t\t\tunchecked/' "$ROOT/test/formats/vonmises.model" >bad.model
    refuses 1 'bad.model:5: not a valid model' tvseg-sim bad.model
    refuses 1 'should be the angle of "direction"' tvseg-sim <(grep -v '^angle' bad.model)
}

@test "a column that wraps gets a warning, and one that only jumps gets none" {
    tvseg-fit "$WIND" 2>&1 >/dev/null | grep 'seems to be an angle.*--degrees direction'
    turned 'd / 57.29578 - 3.14159' | tvseg-fit 2>&1 >/dev/null | grep -e '--radians direction'
    tvseg-fit -m vonmises -y direction -n 2 "$WIND" 2>&1 >/dev/null | grep 'taken as radians'
    same "$(tvseg-fit --degrees direction "$WIND" 2>&1 >/dev/null)" ''
    awk -v seed=1 "$AWK_RANDOM"'BEGIN { print "even\twatts\tnoise\tphase"
        for (t = 0; t < 300; t++) print 360 * uniform() "\t" int(t / 50) % 2 * 300 + uniform() "\t" normal() "\t" t % 7 }' >plain.tsv
    same "$(tvseg-fit plain.tsv 2>&1 >/dev/null)" ''
}

@test "the bees' angle wraps, and no column of the motion capture does" {
    needs_data
    same "$(tvseg-fit -n 1 "$TVSEG_DATA"/bees/seq1.tsv 2>&1 >/dev/null | grep -o -e '--radians.*')" '--radians angle'
    same "$(tvseg-fit -n 1 "$TVSEG_DATA"/mocap6/seq1.tsv 2>&1 >/dev/null | grep -c wraps)" 0
}

@test "clustering knows from the table that 359 is near 1" {
    for family in gaussian vonmises; do
        tvseg-fit -m $family -y direction --degrees direction -n 5 "$WIND" >cut.tsv
        same "$(tvseg-cluster cut.tsv | values state)" "$STATES"
        same "$(tvseg-cluster -k 2 --space theta cut.tsv | values state)" "$STATES"
    done
    tvseg-cluster -k 1 --merge cut.tsv >merged.tsv
    tvseg-fit -m vonmises --degrees direction -n 1 "$WIND" >whole.tsv
    for name in mean sd; do
        near "$(values ${name}_direction merged.tsv)" "$(values ${name}_direction whole.tsv)" 1e-3
    done
    tvseg-model -s merged.tsv "$WIND" >/dev/null
}

@test "a model of angles decodes them, and draws them in their range" {
    turned 'd - 180' >signed.tsv
    for family in gaussian vonmises; do
        tvseg-fit -m $family -y direction --degrees direction -n 5 signed.tsv | tvseg-cluster |
            tvseg-model signed.tsv >wind.model
        at_least "$(accuracy wind.model signed.tsv)" 0.995
        tvseg-sim -n 4000 wind.model | awk 'NR == 1 || $2 == 1' >drawn.tsv
        same "$(awk 'NR > 1 && ($1 < -180 || $1 > 180)' drawn.tsv)" ''
        tvseg-fit --degrees direction -n 1 drawn.tsv >again.tsv
        near "$(values mean_direction again.tsv) $(values sd_direction again.tsv)" '-179.3 11' 0.7
    done
}

@test "an angle among the regressors is its cosine and sine" {
    awk -v seed=1 "$AWK_RANDOM"'BEGIN { print "heading\tlabel"
        for (t = 0; t < 300; t++) { side = int(t / 100) % 2; h = (h + 360 + (side ? -15 : 15) + 4 * normal()) % 360; print h "\t" side + 1 } }' >turns.tsv
    tvseg-ar-embed -c heading turns.tsv | tvseg-fit -q -m vonmises --degrees heading -n 3 --min-length 80 | tvseg-cluster -k 2 >states.tsv
    same "$(values end states.tsv), $(values state states.tsv)" '100 200 300, 1 2 1'
    tvseg-model -s states.tsv turns.tsv >turns.model
    grep -q 'coef.*cos_heading.*sin_heading_lag1' turns.model
    at_least "$(accuracy turns.model turns.tsv)" 0.99

    tvseg-fit -m lsq -y speed -x direction --degrees direction -n 1 "$WIND" | tvseg-cluster >speed.tsv
    at_least "$(values coef_speed__cos_direction speed.tsv)" 0.7
    tvseg-model -s speed.tsv "$WIND" | tvseg-sim -n 2000 | tvseg-fit -y direction --degrees direction -n 1 >drawn.tsv
    near "$(values mean_direction drawn.tsv)" "$(tvseg-fit --degrees direction -n 1 "$WIND" | values mean_direction)" 5
}

@test "a plot cuts the circle where it is empty" {
    head -101 "$WIND" >north.tsv
    tvseg-fit -y direction --degrees direction north.tsv | tvseg-plot --format text north.tsv >plot.txt
    same "$(grep -oE '^ *[0-9]+' plot.txt | head -7 | xargs)" '30 20 10 0 350 340 330'
}
