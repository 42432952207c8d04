#!/bin/sh
# The round trip: draws a series from a model of four AR(2) states, recovers a model from it with
# no labels, and decodes fresh rows with both.  Prints the two accuracies in %, and their gap.
#
#     roundtrip.sh [ROWS [SEED]]
set -eu
rows=${1:-100000}
seed=${2:-1}
true_model=$(dirname "$0")/roundtrip.model
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tvseg-sim -n "$rows" --seed $((2 * seed)) "$true_model" >"$work/seen.tsv"
tvseg-sim -n "$rows" --seed $((2 * seed + 1)) "$true_model" >"$work/fresh.tsv"

tvseg-ar-embed -p 2 "$work/seen.tsv" | tvseg-fit -q | tvseg-cluster -k 4 |
    tvseg-model "$work/seen.tsv" >"$work/recovered.model"

accuracy() {
    tvseg-decode "$1" "$work/fresh.tsv" | tvseg-score "$work/fresh.tsv" | awk 'NR == 2 { print $2 }'
}

awk -v rows="$rows" -v best="$(accuracy "$true_model")" \
    -v found="$(accuracy "$work/recovered.model")" 'BEGIN {
    print "rows\ttrue_model\trecovered\tgap"
    printf "%d\t%.2f\t%.2f\t%.2f\n", rows, 100 * best, 100 * found, 100 * (best - found)
}'
