#!/usr/bin/env bats
# The convex problem at a numeric lambda, by the default solver.

load common

# reported NAME OPTION...: a column of the fit's report.
reported() {
    timeout 60 tvseg-fit -q --digits 17 --report report "${@:2}" >segments && values "$1" report
}

# certified OPTION...: every series converges, with its certificate.
certified() {
    local kkt
    kkt=$(reported kkt "$@") || return
    near "$kkt" "$(sed -E 's/[^ ]+/0/g' <<<"$kkt")" 1e-6
}

# finite_or_refused OPTION...: an answer without NaN or infinity, or exit 1 with a message.
finite_or_refused() {
    run --separate-stderr timeout 20 tvseg-fit -q "$@"
    # shellcheck disable=SC2154 # Bats sets stderr
    case $status in
    0) [[ ${output,,} != *nan* && ${output,,} != *inf* ]] ;;
    1) [[ $stderr == *"; "* ]] ;;
    *) false ;;
    esac || same "$* gave $status: $stderr" "a finite answer, or a cause and a way out"
}

@test "every plain reference problem reaches the conic solver's objective" {
    count=0
    while IFS=$'\t' read -r file options objective; do
        read -ra words <<<"$options"
        certified --solver newton "${words[@]}" "$REFERENCE/$file"
        near "$(values objective report)" "$objective" "${objective#-}e-6"
        count=$((count + 1))
    done < <(sed 1d "$REFERENCE/problems.tsv" | grep -Ev -e '--(order|tie|trace-norm)')
    at_least "$count" 17
}

@test "the solvers' files call each other one way" {
    cd "$ROOT/lib/solve"
    grep -o '^#include "solve/[a-z_]*' ./*.[ch] | sed 's|^\./||; s|\.[ch]:.*/| |' >"$BATS_TEST_TMPDIR/edges"
    grep -qx 'solve admm' "$BATS_TEST_TMPDIR/edges"
    tsort "$BATS_TEST_TMPDIR/edges"
}

@test "there is one segment just above lambda_max, and more just below" {
    for model in gaussian diagonal lsq; do
        set -- -m "$model" -y a,b,c -x u,v "$REFERENCE/three.tsv"
        most=$(reported lambda_max -l 1 "$@")
        same "$(reported segments -l "$(awk "BEGIN { printf \"%.17g\", $most * 1.000001 }")" "$@")" 1
        at_least "$(reported segments -l "$(awk "BEGIN { printf \"%.17g\", $most * 0.999999 }")" "$@")" 2
    done
}

@test "missing rows join the earlier segment" {
    printf '%s\n' y 0 0 0 NaN NaN NaN 9 9 9 >gap.tsv
    same "$(tvseg-fit -q -m lsq -l 0.1 gap.tsv | values end)" "6 9"
}

@test "a path's warm starts end where cold ones do" {
    set -- -y a,b -x u "$REFERENCE/three.tsv"
    near "$(reported objective -l 20,5,1 "$@")" \
        "$(for lambda in 20 5 1; do reported objective -l "$lambda" "$@"; done | xargs)" 1e-6
}

@test "reweighting closes small jumps and undoes the shrinkage of large ones" {
    set -- -m lsq -y y -l 5 --no-standardize "$REFERENCE/one.tsv"
    at_least "$(reported segments "$@")" "$(($(reported segments --reweight 3 "$@") + 1))"
    printf '%s\n' y 0 0 0 0 8 8 8 8 >step.tsv
    # The jump of 7 is the median, so the second round halves its price.
    near "$(tvseg-fit -m lsq -l 2 --no-standardize --reweight 1 step.tsv | values intercept_y)" \
        "0.25 7.75" 1e-6
}

@test "reweighting is certified with many parameters and short segments" {
    tvseg-ar-embed -p 3 -c a,b,c,u,v "$REFERENCE/three.tsv" >lagged.tsv
    certified -m gaussian -l 5 --reweight 2 lagged.tsv
}

@test "long segments are certified, and alike on any number of threads" {
    awk 'BEGIN { print "y"; for (t = 0; t < 300000; t++) print sin(t * t) + t / 1e5 }' >long.tsv
    certified -j 1 -m gaussian -l 100 long.tsv
    mv segments alone
    certified -j 3 -m gaussian -l 100 long.tsv
    cmp alone segments
}

@test "at lambda 0 counts are their own rates, zeros included" {
    printf '%s\n' y 0 3 0 0 5 2 0 >counts.tsv
    rates=$(tvseg-fit -m poisson -l 0 --rows counts.tsv | values intercept_y |
        awk '{ for (i = 1; i <= NF; i++) print exp($i) }' | xargs)
    near "$rates" "0 3 0 0 5 2 0" 1e-5
}

@test "degenerate data gives a finite answer or its cause" {
    awk 'BEGIN {
        print "stuck\tfar\ttiny\thuge\tcount\ttwice"
        for (t = 0; t < 60; t++) {
            e = sin(t * t) + (t >= 30)
            printf "%g\t%.17g\t%g\t%g\t%d\t%d\n", t < 40 ? 0 : e, 1e9 + e, 1e-9 * e, 1e9 * e, t, 2 * t
        }
    }' >odd.tsv
    for model in gaussian lsq robust; do
        for lambda in 0 1e-12 1 1e300; do
            for y in stuck far tiny huge; do
                finite_or_refused -m "$model" -l "$lambda" -y "$y" --no-standardize odd.tsv
            done
            finite_or_refused -m "$model" -l "$lambda" -y stuck -x count,twice odd.tsv
        done
    done
}

# cycle ROWS: a noisy daily cycle of whole numbers in the tens of thousands.
cycle() {
    awk -v rows="$1" "$AWK_RANDOM"' BEGIN {
        seed = 1
        print "y"
        for (t = 0; t < rows; t++) print int(15000 + 9000 * sin(t / 7.6) + 900 * normal())
    }'
}

@test "data in large units is certified in few steps" {
    cycle 1500 >cycle.tsv
    tvseg-ar-embed -p 2 cycle.tsv >lagged.tsv
    for options in '-m gaussian -l 100 cycle.tsv' '-m lsq -l 100 lagged.tsv' \
        '-m lsq -l 100 --order 1 lagged.tsv'; do
        read -ra words <<<"$options"
        certified --no-standardize --max-iter 300 "${words[@]}"
        same "$(values status report)" ok
    done
}

@test "a fit that rounding keeps from its tolerance is written, with a warning" {
    table y 1e12 3e12 3e12 2e12 7e12 >huge.tsv
    for options in '-l 0.003' '-l 0.003 --order 1' '-l 1e-300' '-l 0.3 --tol 1e-30'; do
        read -ra words <<<"$options"
        refuses 0 'rounding keeps kkt at' \
            tvseg-fit -m lsq --no-standardize --rows --report report -o rows "${words[@]}" huge.tsv
        same "$(values status report)" inaccurate
        near "$(values intercept_y rows)" '1e12 3e12 3e12 2e12 7e12' 1e6
    done
}

@test "metrics in their own units are solved, or said to be inaccurate" {
    needs_data
    certified --no-standardize -l 1000 "$TVSEG_DATA/nab/nyc_taxi.tsv"
    same "$(reported status --no-standardize -l 10 "$TVSEG_DATA"/nab/ec2_disk_write_*.tsv)" inaccurate
    near "$(values objective report)" 30890.84 0.02
}

@test "large blocks are solved without OpenBLAS under a small memory limit" {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "the sanitizers map terabytes"
    tvseg-ar-embed -p 6 -c a,b,c,u,v "$REFERENCE/three.tsv" >lagged.tsv
    free=$(reported objective -j 1 -m lsq -l 10 lagged.tsv)
    near "$(ulimit -v 200000 && reported objective -j 1 -m lsq -l 10 lagged.tsv)" "$free" 1e-6
}

@test "motion capture at AR(2) is certified on every sequence" {
    needs_data
    tvseg-ar-embed -p 2 "$TVSEG_DATA"/mocap6/*.tsv >lagged.tsv
    certified -l 20 lagged.tsv
    same "$(values series report)" "seq1 seq2 seq3 seq4 seq5 seq6"
}

@test "days of readings with long runs of zeros are certified" {
    needs_data
    tvseg-ar-embed "$TVSEG_DATA"/energy/*.tsv >lagged.tsv
    certified -m gaussian -l 50 lagged.tsv
    certified -m lsq -l 50 lagged.tsv
}

@test "a long solve shows its steps on a terminal, and says once what would be quicker" {
    command -v script >/dev/null || skip "script is absent"
    endless="tvseg-fit -l 1 --solver admm --tol 1e-300 --max-iter 1000000000 '$SAMPLES/nile.tsv'"
    script -qfc "echo \$\$ >pid; exec timeout 30 $endless" screen </dev/null >/dev/null 3>&- &
    while kill -0 $! && ! grep -qs quicker screen; do sleep 0.2; done
    kill "$(cat pid)"
    wait $! || true
    grep -q '0 of 1; lambda 1, step [0-9]*, kkt [0-9]' screen
    same "$(grep -c '100 rows of 2 parameters; it would be quicker with --solver newton' screen)" 1
}
