#!/bin/sh
# The paper's motion capture experiment: 12 actions shared by six sequences of 12 joint angles.
# Prints the accuracy in %, from tvseg-cluster and after decoding with the states' model.
#
#     TVSEG_DATA=... mocap.sh
#
# The paper has about 60, and its protocol can be read in two ways: 12 states over all the sequences,
# scored together, or 6 states for each sequence alone (--each), with the mean of their scores.
set -eu

mocap=${TVSEG_DATA:?set it to the folder that holds mocap6/}/mocap6

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# accuracy [OPTION...]: the mean of tvseg-score's rows.
accuracy() {
    tvseg-score "$@" "$mocap"/seq?.tsv | awk -F'\t' '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == "accuracy") column = i; next }
        { sum += $column }
        END { printf "%.1f", 100 * sum / (NR - 1) }'
}

# fit OPTION...: cuts the sequences, at AR(2).
fit() {
    fit_options=$*
    tvseg-ar-embed -p 2 "$mocap"/seq?.tsv | tvseg-fit -q "$@" >"$work/segments"
}

row() { # CLUSTERING CLUSTERED DECODED
    printf '%s\t%s\t%d\t%s\t%s\n' "$fit_options" "$1" "$(($(wc -l <"$work/segments") - 1))" "$2" "$3"
}

# shared [OPTION...]: clusters the last fit as one, learns a model of its states, and scores both.
shared() {
    tvseg-cluster -k 12 "$@" "$work/segments" >"$work/states"
    tvseg-model -q "$mocap"/seq?.tsv <"$work/states" >"$work/model"
    row "-k 12${1:+ $*}" "$(accuracy --pooled <"$work/states")" \
        "$(tvseg-decode -q "$work/model" "$mocap"/seq?.tsv | accuracy --pooled)"
}

# alone [OPTION...]: clusters each sequence by itself.  One model can't hold such states.
alone() {
    row "-k 6 --each${1:+ $*}" "$(tvseg-cluster -k 6 --each "$@" "$work/segments" | accuracy)" NaN
}

# Both readings, each with the default clustering and with the paper's.
rows() {
    for reading in shared alone; do
        $reading
        $reading --space theta --plain
    done
}

printf 'fit\tcluster\tsegments\tclustered\tdecoded\n'
fit -l 10 --reweight 2
rows
fit -l 10
rows
fit -m lsq -l 10 --reweight 2
rows
