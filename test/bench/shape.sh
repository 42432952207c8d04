#!/bin/sh
# shape.sh [TABLE...]: changes of rhythm, by tvseg-fit with no options.  The tables are steady, mirror
# and million; and with $TVSEG_DATA, motion and clasp.  The last needs aeon, and takes every
# $CLASP_EVERY-th series of tssb.  corpus.sh has the scores on whole sets.
set -eu

here=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

draw() { # KIND ROWS RUNS
    awk -v kind="$1" -v rows="$2" -v runs="$3" -f "$here/rhythms.awk" >"$work/rows"
}

mean() { # COLUMN, of the table on standard input
    awk -F'\t' -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i; next }
        { sum += $c } END { printf "%.3f", sum / (NR - 1) }'
}

steady() {
    printf 'percent_with_a_change\t300\t3000\t30000\n'
    for kind in sine resonance wandering; do
        printf '%s' "$kind"
        for size in 300:400 3000:200 30000:60; do
            draw "$kind" "${size%:*}" "${size#*:}"
            tvseg-fit "$work/rows" | awk '{ count[$2]++ } END { printf "\t%.1f", 100 * count[2] / count[1] }'
        done
        echo
    done
}

mirror() {
    draw mirror 41 20
    tvseg-fit "$work/rows" | tvseg-cluster -q --each --modes "$work/modes" >"$work/states"
    printf 'mirror_f1\tpercent_with_two_states\n%s\t%s\n' \
        "$(tvseg-score -s "$work/states" "$work/rows" | mean f1)" \
        "$(awk '{ count[$2]++ } END { print 100 * (count[2] - count[3]) / count[1] }' "$work/modes")"
}

million() {
    printf 'kind\trows\tsegments\tseconds\tMB\n'
    for size in wandering:1000000 mirror:2500; do
        draw "${size%:*}" "${size#*:}" 1
        usage=$(measure 3 "$work/segments" tvseg-fit "$work/rows" | tr ' ' '\t')
        printf '%s\t%d\t%d\t%s\n' "${size%:*}" $(($(wc -l <"$work/rows") - 1)) \
            $(($(wc -l <"$work/segments") - 1)) "$usage"
    done
}

motion() {
    printf 'mocap86\tcovering\tari\n'
    for every in 1 4; do
        for file in "$TVSEG_DATA"/mocap86/*.tsv; do
            awk -v every="$every" 'NR == 1 || NR % every == 0' "$file" >"$work/$(basename "$file")"
        done
        tvseg-fit "$work"/*.tsv | tvseg-cluster -q --each | tvseg-score "$work"/*.tsv >"$work/scores"
        printf 'every %d\t%s\t%s\n' "$every" "$(mean covering <"$work/scores")" "$(mean ari <"$work/scores")"
    done
    set -- "$TVSEG_DATA"/mocap6/*.tsv
    printf '\nmocap6_pooled_accuracy\n%s\n' \
        "$(tvseg-fit "$@" | tvseg-cluster -q -k 12 | tvseg-score --pooled "$@" | mean accuracy)"
}

clasp() {
    python3 -c 'import aeon' 2>/dev/null || return 0
    count=0
    for file in "$TVSEG_DATA"/tssb/*.tsv; do
        [ $((count % ${CLASP_EVERY:-5})) -ne 0 ] || set -- "$@" "$file"
        count=$((count + 1))
    done
    python3 "$here/clasp.py" "$work/seconds" "$@" >"$work/clasp"
    ours=$(measure 3 "$work/tvseg" tvseg-fit -j 1 "$@" | cut -d ' ' -f 1)
    printf 'method\tseries\tcovering\tseconds\n'
    printf 'tvseg\t%d\t%s\t%.3g\n' $# "$(tvseg-score -s "$work/tvseg" "$@" | mean covering)" "$ours"
    printf 'ClaSP\t%d\t%s\t%.3g\n' $# "$(tvseg-score -s "$work/clasp" "$@" | mean covering)" "$(cat "$work/seconds")"
}

[ $# -gt 0 ] || set -- steady mirror million ${TVSEG_DATA:+motion clasp}
for table; do
    "$table"
    echo
done
