#!/bin/sh
# explain.sh [columns] [gate] [tenfold]: how often tvseg-explain names the right columns and kind;
# and, with $TVSEG_DATA, how its gate does on the history of hyper's benchmarks.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
hyper=${TVSEG_DATA:-}/ci/hyper.tsv

# 100 series of 50 columns, of which c7 and c31 change halfway.
wide() { # ROWS SHIFT FACTOR
    awk -v rows="$1" -v shift="$2" -v factor="$3" -v seed=12345 '
        function uniform() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        BEGIN {
            printf "series"
            for (c = 1; c <= 50; c++) printf "\tc%d", c
            for (s = 1; s <= 100; s++) for (t = 1; t <= rows; t++) {
                printf "\ns%d", s
                for (c = 1; c <= 50; c++) {
                    y = sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform())
                    if ((c == 7 || c == 31) && 2 * t > rows) y = shift + factor * y
                    printf "\t%.3f", y
                }
            }
            print ""
        }'
}

columns() {
    printf 'change\trows\tpercent_exact\tpercent_kind\n'
    for scene in 'level 100 1.5 1' 'level 200 1.5 1' 'spread 400 0 2'; do
        # shellcheck disable=SC2086 # the scene is four words
        set -- $scene
        wide "$2" "$3" "$4" >"$work/wide"
        tvseg-fit -q "$work/wide" | tvseg-explain -q "$work/wide" | awk -v kind="$1" -v rows="$2" '
            NR > 1 { named[$1] = named[$1] " " $2 }
            $2 == "c7" || $2 == "c31" { found++; told += $5 == kind }
            END {
                for (s in named) exact += named[s] == " c7 c31" || named[s] == " c31 c7"
                printf "%s\t%d\t%d\t%.0f\n", kind, rows, exact, 100 * told / (found + !found)
            }'
    done
}

# The manual's gate, on $work/runs.
passes() {
    tvseg-fit -q --each-column --min-shift 5% "$work/runs" |
        tvseg-explain -q --each-column --min-shift 5% --direction up --known "$work/known" --check \
            "$work/runs" >"$work/new"
}

# A report repeats another if it is of the same benchmark, within 10 runs.
gate() {
    : >"$work/known"
    failed=0
    for runs in $(seq 20 440); do
        head -n $((runs + 1)) "$hyper" >"$work/runs"
        passes || { failed=$((failed + 1)) && cat "$work/new" >>"$work/known"; }
    done
    printf '\nbuilds\tfailed\treports\trepeats\n'
    grep -v '^series' "$work/known" | sort -k2,2 -k3,3n | awk -v failed="$failed" '
        { repeats += $2 == column && $3 - row <= 10; column = $2; row = $3 }
        END { printf "421\t%d\t%d\t%d\n", failed, NR, repeats }'
}

# Every benchmark is made ten times slower for the last three runs of a part of the history.
tenfold() {
    for runs in $(seq 30 20 430); do
        awk -F'\t' -v OFS='\t' -v runs="$runs" 'NR > runs + 1 { exit }
            NR > runs - 2 { for (c = 2; c <= NF; c++) if ($c != "NaN") { $c *= 10; seen[c]++ } }
            NR == runs - 20 { for (c = 2; c <= NF; c++) old[c] = $c != "NaN" }
            { print }
            END { for (c in seen) if (seen[c] == 3 && old[c]) print "tried" >"/dev/stderr" }' "$hyper" \
            2>&1 >"$work/runs"
        tvseg-fit -q --each-column --min-shift 5% "$work/runs" |
            tvseg-explain -q --each-column --min-shift 300% --direction up --since 3 "$work/runs"
    done | awk '$1 == "tried" { tried++ } $5 == "level" { caught++ }
        END { printf "\ntenfold\tcaught_by_third_run\n%d\t%d\n", tried, caught }'
}

[ $# -gt 0 ] || set -- columns ${TVSEG_DATA:+gate tenfold}
for part; do
    "$part"
done
