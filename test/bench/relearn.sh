#!/bin/sh
# Learns a model from each recording's segments, and decodes the rows that it learned from.  The
# segments are those of tvseg-fit | tvseg-cluster with no options ("found"), and the true ones.
# Prints the mean accuracy in % and the total number of visits, before and after; and how many
# recordings lose over 2 points, or have their visits more than doubled.
#
#     TVSEG_DATA=... relearn.sh [SET...]
set -eu
data=${TVSEG_DATA:?set it to the folder that holds the sets}
[ $# -gt 0 ] || set -- hasc mocap86 utsa tssb
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

found() {
    tvseg-fit -q "$1" | tvseg-cluster -q
}

true_() {
    awk -F'\t' -v OFS='\t' '
        NR == 1 { print "start", "end", "state"; start = 1; next }
        NR > 2 && $NF != label { print start, NR - 2, "k" label; start = NR - 1 }
        { label = $NF }
        END { print start, NR - 1, "k" label }' "$1"
}

# measure TABLE DATA: its accuracy and its visits.
measure() {
    tvseg-score -s "$1" "$2" | awk 'NR == 2 { printf "%s ", 100 * $2 }'
    awk -F'\t' 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "state") column = i; next }
        { visits += $column != state; state = $column } END { printf "%d ", visits }' "$1"
}

printf 'set\tsegments\taccuracy\tdecoded\tvisits\tdecoded\tworse\tdoubled\n'
for set; do
    for source in found true_; do
        for file in "$data/$set"/*.tsv; do
            "$source" "$file" >"$work/taught"
            tvseg-model -q -s "$work/taught" "$file" | tvseg-decode -q - "$file" >"$work/decoded"
            measure "$work/taught" "$file"
            measure "$work/decoded" "$file"
            echo "$file"
        done | awk -v set="$set" -v source="${source%_}" '
            { for (i = 1; i <= 4; i++) sum[i] += $i; worse += $3 < $1 - 2; doubled += $4 > 2 * $2 }
            END {
                printf "%s\t%s\t%.1f\t%.1f\t%d\t%d\t%d\t%d\n", set, source, sum[1] / NR, sum[3] / NR,
                    sum[2], sum[4], worse, doubled
            }'
    done
done
