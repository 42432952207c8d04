#!/bin/sh
# How decoding's time grows with the states.  Each series has 30,000 rows, in visits of 10 that go
# round the states in a ring, so as many transitions are seen as there are states.  Prints the
# seconds of processor time that tvseg-decode takes, in all and for each state, and its accuracy.
#
#     chain.sh [STATES...]
set -eu
[ $# -gt 0 ] || set -- 10 100 1000
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

printf 'states\tseconds\tms_per_state\taccuracy\n'
for states; do
    awk -v states="$states" 'BEGIN {
        print "y\tlabel"
        for (row = 0; row < 30000; row++) {
            state = int(row / 10) % states + 1
            print 3 * state + sin(row * row) "\t" state
        }
    }' >"$work/rows"
    tvseg-model -p 0 --label label "$work/rows" >"$work/model"
    seconds=$(
        tvseg-decode -o "$work/decoded" "$work/model" "$work/rows"
        times >"$work/times"
        awk -F'[ms ]+' 'END { print 60 * ($1 + $3) + $2 + $4 }' "$work/times"
    )
    tvseg-score -s "$work/decoded" "$work/rows" | awk -v states="$states" -v seconds="$seconds" '
        NR == 2 { printf "%d\t%.2f\t%.1f\t%.1f\n", states, seconds, 1000 * seconds / states, 100 * $2 }'
done
