#!/bin/sh
# A step of 1 sd under a daily sine of 5 sd, with a fifth of the rows absent: the percentage of series
# in which it is the one change found, within two days.  `no_cycle` has the same noise without the sine.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

draw() { # MINUTES DAYS
    awk -v minutes="$1" -v days="$2" '
        function uniform() { return (seed = seed * 16807 % 2147483647) / 2147483647 }
        BEGIN {
            seed = 1; turn = 8 * atan2(1, 1); rows = days * 1440 / minutes
            print "series\ttime\ty\tbare"
            for (series = 0; series < 200; series++) for (row = 0; row < rows; row++) {
                y = (row >= rows / 2) + sqrt(-2 * log(uniform())) * cos(turn * uniform())
                if (uniform() > 0.2)
                    printf "%d\t%d\t%.3f\t%.3f\n", series, 1700000000 + 60 * minutes * row,
                        y + 5 * sin(turn * (row * minutes / 1440 + series / 200)), y
            }
        }'
}

right() { # DAYS OPTION...
    days=$1
    shift
    tvseg-fit -q "$@" "$work/data" | awk -v days="$days" '
        NR > 1 { count[$1]++; off[$1] = ($6 - 1700000000) / 86400 - days / 2 }
        END { for (s in count) right += count[s] == 2 && off[s] * off[s] < 4; printf "\t%.0f", right / 2 }'
}

printf 'minutes\tdays\t1d\tdefault\tnone\tno_cycle\n'
for pair in 60:7 60:21 10:7; do
    draw "${pair%:*}" "${pair#*:}" >"$work/data"
    printf '%s\t%s' "${pair%:*}" "${pair#*:}"
    right "${pair#*:}" -y y --season 1d
    right "${pair#*:}" -y y
    right "${pair#*:}" -y y --season none
    right "${pair#*:}" -y bare
    echo
done
