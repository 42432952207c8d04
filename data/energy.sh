#!/bin/sh
# The paper's energy experiment: three states of two fridges and a dishwasher, at AR(1).
#
#     TVSEG_DATA=... energy.sh           each state, by its power, for gaussian and for lsq
#     TVSEG_DATA=... energy.sh decode    a fridge's first day's model on its other days: the % of
#                                        rows on which it agrees with a threshold, on or off
set -eu

energy=${TVSEG_DATA:?set it to the folder that holds energy/}/energy
lambda=1
on_watts=40

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# states FILE MODEL: writes the segments, and leaves the states in $work/modes.
states() {
    tvseg-ar-embed "$1" | tvseg-fit -q -m "$2" -l "$lambda" |
        tvseg-cluster -q -k 3 --merge --modes "$work/modes"
}

describe() {
    printf 'appliance\tmodel\twatts\tsd\tshare\tvisits\trows_per_visit\n'
    for appliance in fridge_a fridge_b dishwasher; do
        for model in gaussian lsq; do
            states "$energy/$appliance.tsv" "$model" >/dev/null
            awk -F'\t' -v appliance="$appliance" -v model="$model" '
                NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
                {
                    printf "%s\t%s\t%.1f\t%.1f\t%.4f\t%d\t%.1f\n", appliance, model,
                        $column["mean_watts"], $column["sd_watts"], $column["share"],
                        $column["visits"], $column["length"] / $column["visits"]
                }' "$work/modes" | LC_ALL=C sort -k3,3n
        done
    done
}

decode() {
    printf 'appliance\trows\tagreement\n'
    for appliance in fridge_a fridge_b; do
        awk -v first="$work/first.tsv" -v later="$work/later.tsv" '
            NR == 1 { print >first; print >later; next }
            NR == 2 { day = substr($1, 1, 10) }
            { print >(substr($1, 1, 10) == day ? first : later) }' "$energy/$appliance.tsv"
        states "$work/first.tsv" gaussian | tvseg-model -q "$work/first.tsv" >"$work/model"
        tvseg-decode -q --rows "$work/model" "$work/later.tsv" |
            awk -F'\t' -v appliance="$appliance" -v on="$on_watts" '
                FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; next }
                NR == FNR { is_on[$column["state"]] = $column["mean_watts"] > on; next }
                { rows++; agree += is_on[$column["state"]] == ($column["watts"] > on) }
                END { printf "%s\t%d\t%.2f\n", appliance, rows, 100 * agree / rows }
            ' "$work/modes" -
    done
}

if [ "${1:-}" = decode ]; then decode; else describe; fi
