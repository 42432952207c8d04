#!/bin/sh
# Whole processes near the machine's limits.  Each row sets a run beside a yardstick, and `ratio`
# is the yardstick's time over the run's, or for growth the run's over the yardstick's.
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

timed() { # RUNS COMMAND...
    runs=$1
    shift
    measure "$runs" /dev/null "$@"
}

row() { # NAME USAGE YARDSTICK USAGE
    echo "$2 $4" | awk -v name="$1" -v yardstick="$3" '{
        printf "%s\t%.3g\t%s\t%s\t%.3g\t%s\t%.2f\n", name, $1, $2, yardstick, $3, $4,
            name ~ /^growth/ ? $1 / $3 : $3 / $1 }'
}

growth() { # NAME KIND SEGMENT-LENGTH
    workload "$2" 1 1000000 $((1000000 / $3 + 1)) truth >short
    workload "$2" 1 10000000 $((10000000 / $3 + 1)) truth >long
    row "growth, $1" "$(timed 3 tvseg-fit long)" "10^6 rows" "$(timed 9 tvseg-fit short)"
    row "growth, $1, -l 100" "$(timed 1 tvseg-fit -l 100 long)" \
        "10^6 rows" "$(timed 1 tvseg-fit -l 100 short)"
}

# What a call costs beyond the default, whose usage on a million rows is in $plain.
beside_default() { # NAME ARGUMENTS...
    name=$1
    shift
    row "$name" "$(timed 3 tvseg-fit -q "$@")" default "$plain"
}

wider() { # MODEL
    row "growth, 100 columns, -m $1" "$(timed 3 tvseg-fit -m "$1" wide)" \
        "10 columns" "$(timed 9 tvseg-fit -m "$1" narrow)"
}

printf 'run\tseconds\tMB\tyardstick\tseconds\tMB\tratio\n'

workload levels 1 10000000 1000 truth >long
both=$(timed 5 tvseg-fit -j 2 long)
# shellcheck disable=SC2016 # the dollars are awk's
{
    row "10^7 rows" "$both" "mawk's sum" "$(timed 3 mawk '{ s += $1 } END { print s }' long)"
    row "10^7 rows, -j 2" "$both" "-j 1" "$(timed 5 tvseg-fit -j 1 long)"

    workload levels 10000 500 3 truth >many
    row "10,000 series, -j 2" "$(timed 5 tvseg-fit -j 2 many)" "-j 1" "$(timed 5 tvseg-fit -j 1 many)"

    workload levels 1 1000000 1000 truth >short
    plain=$(timed 9 tvseg-fit short)
    for options in '-l 100' '--penalty 15' '-m lsq' '-m gaussian' '-m robust' '-m robust --penalty 15'; do
        # shellcheck disable=SC2086 # the options are words
        beside_default "$options" $options short
    done
    mawk 'NR == 1 { print; next } { print int(($1 + 8) ^ 2 / 4) }' short >table
    beside_default "-m poisson" -m poisson table
    mawk 'NR == 1 { print; next } { print ($1 > 1 ? "high" : $1 > -1 ? "middle" : "low") }' short >table
    beside_default "-m softmax" -m softmax table
    workload counts 1 1000000 100 /dev/null >table
    beside_default "poisson, 5 regressors" -m poisson -y y -x 1-5 table
    workload classes 1 1000000 100 /dev/null >table
    beside_default "softmax, 5 regressors" -m softmax -y y -x 1-5 table
    workload levels 1 1000000 50000 /dev/null >dense
    beside_default "a change every 20 rows" dense
    workload columns 1 2000 4 /dev/null 500 >wide
    beside_default "2,000 x 500, -m gaussian" -m gaussian wide

    row tvseg-diff "$(timed 5 tvseg-diff short)" mawk \
        "$(timed 3 mawk 'NR == 1 { print; next } { print $1 - last; last = $1 }' short)"
    row tvseg-ar-embed "$(timed 5 tvseg-ar-embed short)" mawk \
        "$(timed 3 mawk '{ print $0 "\t" last; last = $1 }' short)"
    row tvseg-label "$(timed 5 tvseg-label -s truth short)" mawk "$(timed 3 mawk '
        NR == FNR { end[NR - 1] = $3 + 1; next } FNR > end[k + 0] { k++ } { print $0 "\t" k }' truth short)"
    row tvseg-plot "$(timed 3 tvseg-plot -s truth short)" "mawk's sum" \
        "$(timed 3 mawk '{ s += $1 } END { print s }' short)"

    workload levels 1 100 2 truth >tiny
    row "100 rows" "$(timed 50 tvseg-fit tiny)" "mawk's sum" \
        "$(timed 50 mawk '{ s += $1 } END { print s }' tiny)"
}

growth "no change" levels 100000000
growth "a change every 20 rows" levels 20
growth ramp ramp 100000000
growth "random walk" walk 100000000

workload columns 1 100000 100 truth 10 >narrow
workload columns 1 100000 100 truth 100 >wide
wider auto
wider lsq
