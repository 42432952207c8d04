#!/bin/sh
# tvseg-resample beside the same job in mawk: each minute's means of two columns, over two million
# uneven rows.  mawk takes the minute from the stamp's text, and leaves gaps out.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

race() { # STAMPS MINUTE
    mawk -v stamps="$1" 'BEGIN {
        print "time\ta\tb"
        for (t = 1700000000; i++ < 2e6; t += int(4 * rand()))
            printf "%s\t%.3f\t%.2f\n", stamps == "ISO" ? strftime("%Y-%m-%dT%H:%M:%SZ", t, 1) : t, 100 * rand(), rand()
    }' >"$work/data"
    ours=$(measure 3 /dev/null tvseg-resample --every 1min "$work/data")
    # shellcheck disable=SC2016 # awk's own fields
    theirs=$(measure 3 /dev/null mawk -F'\t' "NR > 1 { minute = $2 }"'
        minute != last { if (n) print last, a / n, b / n; last = minute; n = a = b = 0 }
        NR > 1 { n++; a += $2; b += $3 } END { print last, a / n, b / n }' "$work/data")
    echo "$1 $ours $theirs" | mawk '{ printf "%s\t%.2f\t%.2f\t%.1f\t%s\n", $1, $2, $4, $4 / $2, $3 }'
}

printf 'stamps\ttvseg-resample\tmawk\tratio\tMB\n'
race epoch "int(\$1 / 60)"
race ISO "substr(\$1, 1, 16)"
