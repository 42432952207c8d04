#!/bin/sh
# speed.sh [WORKLOAD...]: tvseg-fit as a whole process, beside each installed peer's fitting call.
# Quality is the mean F1 against the truth, or for `convex` the objective.  `ratio` is the row's
# time over tvseg's.
set -eu

here=$(dirname "$0")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

quality() { # RESULT
    if [ "$workload" = convex ]; then cat "$1"; else tvseg-score -s "$1" "$work/truth"; fi |
        awk -F'\t' 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /^(f1|objective)$/) c = i; f = $c; next }
            { sum += $c } END { printf f == "f1" ? "%.4f" : "%.9g", sum / (NR - 1) }'
}

row() { # METHOD SECONDS MEGABYTES QUALITY
    awk -v OFS='\t' -v workload="$workload" -v ours="$ours" -v method="$1" -v seconds="$2" \
        -v memory="$3" -v quality="$4" 'BEGIN {
            timed = seconds ~ /^[0-9]/
            print workload, method, timed ? sprintf("%.3g", seconds) : seconds, memory,
                timed ? sprintf("%.1f", seconds / ours) : seconds, quality }'
}

tvseg() { # OPTIONS...
    measure 9 "$work/result" tvseg-fit "$@" "$work/data" >"$work/usage"
    read -r ours memory <"$work/usage"
    [ "$workload" != convex ] || tvseg-fit "$@" -o /dev/null --report "$work/result" "$work/data"
    row tvseg-fit "$ours" "$memory" "$(quality "$work/result")"
}

peer() { # python|R PACKAGE METHOD
    if [ "$1" = R ]; then
        Rscript -e "library($2)" >/dev/null 2>&1 || return 0
        set -- "$3" Rscript "$here/peers.R"
    else
        python3 -c "import pandas, $2" 2>/dev/null || return 0
        set -- "$3" python3 "$here/peers.py"
    fi
    measure 1 "$work/result" "$2" "$3" "$1" "$work/data" "$work/seconds" >"$work/usage"
    read -r seconds memory <"$work/usage"
    case $seconds in
    NaN | Inf) row "$1" "$seconds" "$memory" NaN ;;
    *) row "$1" "$(cat "$work/seconds")" "$memory" "$(quality "$work/result")" ;;
    esac
}

draw() {
    workload "$@" "$work/truth" >"$work/data"
}

levels() { # SERIES ROWS SEGMENTS
    draw levels "$@"
    tvseg
    peer R changepoint cpt.meanvar
    peer python ruptures KernelCPD
}

[ $# -gt 0 ] || set -- long-1000 long-10 columns regression many convex
printf 'workload\tmethod\tseconds\tMB\tratio\tquality\n'
for workload; do
    case $workload in
    long-1000) levels 1 1000000 1000 ;;
    long-10) levels 1 1000000 10 ;;
    many) levels 10000 500 3 ;;
    columns)
        draw columns 1 100000 100
        tvseg -m lsq
        peer python ruptures KernelCPD
        ;;
    regression)
        draw regression 1 10000 10
        tvseg -y y -x 1-5
        peer python ruptures Pelt
        peer R changepoint cpt.reg
        peer R strucchange breakpoints
        ;;
    convex)
        draw levels 1 10000 10
        tvseg -m gaussian -l 20
        peer python cvxpy Clarabel
        ;;
    *) echo "speed.sh: no workload $workload" >&2 && exit 2 ;;
    esac
done
