#!/bin/sh
# counts.sh [SET...]: the number of states that tvseg-cluster finds unasked in the bees, mocap6 and
# the appliances of $TVSEG_DATA, with its runner-up, the rows in the shortest visit, and where there
# are labels their number and the pooled accuracy in %.
set -eu

data=${TVSEG_DATA:?set it to the folder of public data sets}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

column() { # NAME: that column of the table on standard input
    awk -F'\t' -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next } { print $at[name] }'
}

# row NAME LABELS [TRUTH...]: clusters the segments on standard input with $options.
row() {
    name=$1 labels=$2 accuracy=NaN
    shift 2
    # shellcheck disable=SC2086
    tvseg-cluster --merge $options >"$work/visits" 2>"$work/notes"
    runner_up=$(sed -n 's/.*runner-up is \([0-9]*\).*/\1/p' "$work/notes")
    [ $# -eq 0 ] || accuracy=$(tvseg-score --pooled "$@" <"$work/visits" | column accuracy |
        awk '{ printf "%.1f", 100 * $1 }')
    printf '%s\t%s\t%s\t%s\t%s\t%s\n' "$name" "$labels" \
        "$(column state <"$work/visits" | sort -n | tail -n 1)" "${runner_up:-NaN}" \
        "$(column length <"$work/visits" | sort -n | head -n 1)" "$accuracy"
}

bees() {
    tvseg-diff -c angle --wrap rad "$data"/bees/seq?.tsv | tvseg-ar-embed -c angle >"$work/turns"
    options='--relative --min-length 10'
    for lambda in 3 4 6 auto; do
        tvseg-fit -q -y angle -l $lambda "$work/turns" | row "bees, -l $lambda" 3 "$work/turns"
    done
}

[ $# -gt 0 ] || set -- bees mocap6 fridge_a fridge_b dishwasher
printf 'data\tlabels\tstates\trunner_up\tshortest\taccuracy\n'
for set; do
    options=
    case $set in
    bees) bees ;;
    mocap6) tvseg-fit -q "$data"/mocap6/seq?.tsv | row mocap6 12 "$data"/mocap6/seq?.tsv ;;
    *) tvseg-fit -q "$data/energy/$set.tsv" | row "$set" NaN ;;
    esac
done
