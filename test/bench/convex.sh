#!/bin/bash
# Whole runs of the convex solver on the public data in $TVSEG_DATA, with their worst certificates.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

row() { # NAME OPTION...
    local name=$1 TIMEFORMAT='%U %S' usage
    shift
    usage=$({ time tvseg-fit -q --report "$work/report" "$@" >/dev/null; } 2>&1)
    awk -F'\t' -v name="$name" -v user="${usage% *}" -v kernel="${usage#* }" '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { steps += $at["iterations"]; if ($at["kkt"] > kkt) kkt = $at["kkt"] }
        END { printf "%s\t%d\t%.3g\t%d\t%.1g\n", name, NR - 1, user + kernel, steps, kkt }' "$work/report"
}

printf 'run\tfits\tcpu\tsteps\tkkt\n'

tvseg-diff -c angle --wrap rad "$TVSEG_DATA"/bees/*.tsv >"$work/bees"
row "bees, --path 50" -y angle --path 50 "$work/bees"

tvseg-ar-embed -p 2 "$TVSEG_DATA"/mocap6/*.tsv >"$work/mocap"
row "mocap, AR(2), -l 20" -l 20 "$work/mocap"
row "mocap, AR(2), -l 10 --reweight 2" -l 10 --reweight 2 "$work/mocap"

for meter in fridge_a fridge_b dishwasher; do
    tvseg-ar-embed "$TVSEG_DATA/energy/$meter.tsv" >"$work/meter"
    for model in gaussian lsq; do
        row "$meter, AR(1), -m $model -l 50" -m "$model" -l 50 "$work/meter"
    done
done
