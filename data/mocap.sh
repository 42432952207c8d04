#!/bin/sh
# The paper's motion capture experiment: 12 actions shared by six sequences of 12 joint angles.
# Prints the pooled accuracy in %, from tvseg-cluster and after decoding with the states' model.
# The paper has about 60.
#
#     TVSEG_DATA=... mocap.sh
set -eu

mocap=${TVSEG_DATA:?set it to the folder that holds mocap6/}/mocap6

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

accuracy() {
    tvseg-score --pooled "$mocap"/seq?.tsv | awk -F'\t' '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == "accuracy") column = i; next }
        { printf "%.1f", 100 * $column }'
}

# fit OPTION...: cuts the sequences, at AR(2).
fit() {
    fit_options=$*
    tvseg-ar-embed -p 2 "$mocap"/seq?.tsv | tvseg-fit -q "$@" >"$work/segments"
}

# row [OPTION...]: clusters the last fit, learns a model of its states, and scores both.
row() {
    tvseg-cluster -k 12 "$@" "$work/segments" >"$work/states"
    tvseg-model -q "$mocap"/seq?.tsv <"$work/states" >"$work/model"
    printf '%s\t%s\t%d\t%s\t%s\n' "$fit_options" "-k 12${1:+ $*}" \
        "$(($(wc -l <"$work/segments") - 1))" "$(accuracy <"$work/states")" \
        "$(tvseg-decode -q "$work/model" "$mocap"/seq?.tsv | accuracy)"
}

# The default clustering, and the paper's.
rows() {
    row
    row --space theta --plain
}

printf 'fit\tcluster\tsegments\tclustered\tdecoded\n'
fit -l 10 --reweight 2
rows
fit -l 10
rows
fit -m lsq -l 10 --reweight 2
rows
