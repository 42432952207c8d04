#!/bin/sh
# Simulated series with three recurring states, 12 visits of 80 to 250 rows each.  For each way in
# which the states differ, and each way to cut them: the accuracy in % with -k 3, and the % of runs
# in which tvseg-cluster by itself finds as many states as there are.
#
#     states.sh [RUNS [KINDS [LAMBDAS]]]
set -eu
runs=${1:-100}
kinds=${2:-level spread both rhythm correlation idle_columns rare none}
lambdas=${3:-auto 5}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The generator is Park and Miller's, which is exact in any awk.
draw() {
    awk -v kind="$1" -v runs="$runs" -v OFS='\t' '
        function uniform() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        function normal() { return sqrt(-2 * log(uniform())) * cos(6.2831853 * uniform()) }
        function values(state,    e, tie) {
            e = normal()
            tie = 0.85 * (state - 1)
            if (kind == "level") return 5 * state + e
            if (kind == "spread") return 3 ^ state * e
            if (kind == "both") return 6 * state + 2 ^ state * e / 2
            if (kind == "rhythm") return last = tie * last + sqrt(1 - tie * tie) * e
            if (kind == "correlation") return e OFS tie * e + sqrt(1 - tie * tie) * normal()
            if (kind == "idle_columns") return 4 * state + e OFS normal() OFS normal() OFS normal()
            if (kind == "rare") return (state == 1 ? 60 : 4 * state) + e
            return e
        }
        BEGIN {
            seed = 20260101
            print "series", "label", \
                kind == "correlation" ? "a\tb" : kind == "idle_columns" ? "a\tb\tc\td" : "a"
            for (run = 1; run <= runs; run++)
                for (visit = 0; visit < 12; visit++) {
                    state = (state + (visit < 3 || kind == "rare" ? 1 : 1 + (uniform() < 0.5))) % 3
                    rows = kind == "rare" && state == 1 ? 3 : 80 + 170 * uniform()
                    for (row = 0; row < rows; row++)
                        print "run" run, kind == "none" ? 0 : state, values(state)
                }
        }'
}

printf 'kind\tlambda\taccuracy\tcount\n'
for kind in $kinds; do
    if [ "$kind" = rhythm ]; then draw rhythm | tvseg-ar-embed; else draw "$kind"; fi >"$work/rows"
    if [ "$kind" = none ]; then states=1; else states=3; fi
    for lambda in $lambdas; do
        tvseg-fit -q -l "$lambda" "$work/rows" >"$work/segments"
        accuracy=$(tvseg-cluster -q --each -k "$states" "$work/segments" | tvseg-score "$work/rows" |
            awk 'NR > 1 { sum += $2 } END { printf "%.1f", 100 * sum / (NR - 1) }')
        count=$(tvseg-cluster -q --each "$work/segments" | awk -v states="$states" -v runs="$runs" '
            NR > 1 && $NF > most[$1] { most[$1] = $NF }
            END { for (run in most) right += most[run] == states; print 100 * right / runs }')
        printf '%s\t%s\t%s\t%s\n' "$kind" "$lambda" "$accuracy" "$count"
    done
done
