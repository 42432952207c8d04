#!/bin/bash
# The convex problem on 2,000 rows of unit noise, where each column has a new N(0, 1) level every
# 500 rows.  The last two figures are how many times the CPU time grows from a tenth of the columns,
# and on to ten times the rows.  WIDE_ROWS is a pattern that picks some of the calls.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

draw() { # ROWS COLUMNS
    awk -v rows="$1" -v columns="$2" '
        function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
        function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }
        BEGIN {
            seed = 12345
            for (j = 1; j <= columns; j++) printf "c%d%s", j, j < columns ? "\t" : "\n"
            for (t = 0; t < rows; t++)
                for (j = 1; j <= columns; j++) {
                    if (t % 500 == 0) level[j] = normal()
                    printf "%.5f%s", level[j] + normal(), j < columns ? "\t" : "\n"
                }
        }'
}

# Prints the seconds, the CPU seconds, the segments and kkt.  A run that fails or reaches the cap has
# NaN or Inf for both times.
fit() { # ROWS COLUMNS OPTION...
    local data=$1x$2 TIMEFORMAT='%U %S'
    [ -e "$data" ] || draw "$1" "$2" >"$data"
    : >report
    { time measure 1 /dev/null tvseg-fit -q --report report "${@:3}" "$data" 2>&3; } 3>&2 >usage 2>&1
    awk 'FILENAME == "report" { segments = $6; kkt = $8; next }
        FNR == 1 { seconds = $1 }
        FNR == 2 { cpu = seconds ~ /^[0-9]/ ? $1 + $2 : seconds }
        END { print seconds, cpu, segments + 0, kkt == "" ? "NaN" : kkt }' usage report
}

row() { # COLUMNS OPTION...
    local columns=$1 name=${*:2} own longer='NaN NaN'
    [[ "$name $columns" =~ ${WIDE_ROWS:-.} ]] || return 0
    shift
    own=$(fit 2000 "$columns" "$@")
    # Ten times the rows of a slower call would reach the cap.
    if awk '{ exit !($2 < 8) }' <<<"$own"; then longer=$(fit 20000 "$columns" "$@"); fi
    echo "$own $(fit 2000 $((columns / 10)) "$@") $longer" | awk -v name="$name" -v columns="$columns" '
        function shown(format, value) { return value ~ /^[0-9]/ ? sprintf(format, value) : "NaN" }
        { printf "%s\t%d\t%.3g\t%.3g\t%d\t%s\t%s\t%s\n", name, columns, $1, $2, $3, shown("%.0e", $4),
            shown("%.1f", $2 / $6), shown("%.1f", $10 / $2) }'
}

printf 'call\tcolumns\tseconds\tcpu\tsegments\tkkt\tby_columns\tby_rows\n'
row 30 -l 100
row 50 -l 100
row 50 -m lsq -l 2000 --order 1
row 500 -m lsq -l 2000 --order 1
row 500 -m lsq -l cv
row 500 -m lsq -l 100 --trace-norm 1
row 500 -m lsq -l 100 --tie 24:1
row 500 -m gaussian
