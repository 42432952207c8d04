#!/usr/bin/env bats

load common

@test "changes agree with awk's, and other columns stay" {
    tvseg-diff "$SAMPLES/pump.tsv" >out.tsv
    near "$(values pressure out.tsv | cut -d ' ' -f 2-)" \
        "$(awk -F'\t' 'NR > 2 { printf "%.9g ", $2 - last } { last = $2 }' "$SAMPLES/pump.tsv")" 1e-9
    same "$(cut -f 1,3 out.tsv)" "$(cut -f 1,3 "$SAMPLES/pump.tsv")"
    same "$(sed -n 2p out.tsv | cut -f 2)" NaN
}

@test "--lag" {
    same "$(printf '%s\n' a 1 2 4 8 16 32 64 | tvseg-diff --lag 3 | values a)" "NaN NaN NaN 7 14 28 56"
    same "$(printf '%s\n' a 1 2 | tvseg-diff --lag 1000000 | values a)" "NaN NaN"
    refuses 2 --lag tvseg-diff --lag 0 "$SAMPLES/nile.tsv"
}

@test "--wrap takes the shorter way round" {
    same "$(printf '%s\n' a 350 10 350 170 890 | tvseg-diff --wrap deg | values a)" "NaN 20 -20 -180 0"
    near "$(printf '%s\n' a 3.1 -3.1 | tvseg-diff --wrap rad | tail -n 1)" 0.08318531 1e-8
}

@test "--log writes log ratios, of positive values only" {
    near "$(printf '%s\n' a 1e-300 1e300 2e300 | tvseg-diff --log | tail -n 2 | xargs)" "1381.551 0.6931472" 1e-7
    printf '%s\n' a 1 0 >zero.tsv
    refuses 1 'zero.tsv:3: column "a": "0" is not positive' tvseg-diff --log zero.tsv
    refuses 2 'exclude each other' tvseg-diff --log --wrap deg zero.tsv
}

@test "a change keeps the digits of its values, and shows no binary rounding" {
    same "$(printf '%s\n' a 0.1 0.3 0.3 | tvseg-diff | values a)" "NaN 0.2 0"
    same "$(printf '%s\n' a 0 1000000001 2000000003 | tvseg-diff | values a)" "NaN 1000000001 1000000002"
    same "$(printf '%s\n' a 1000000000.001 1000000000.003 | tvseg-diff | values a)" "NaN 0.002"
    same "$(printf '%s\n' a 0.1 0.3 | tvseg-diff --digits 17 | values a)" "NaN 0.19999999999999998"
}

@test "a change that overflows is an error" {
    printf '%s\n' a 1e308 -1e308 >far.tsv
    refuses 1 'far.tsv:3:' tvseg-diff far.tsv
}

@test "nothing is differenced across series, even if they take turns" {
    printf 'host\ta\nx\t1\ny\t10\nx\t2\ny\t30\n' >hosts.tsv
    same "$(tvseg-diff --by host hosts.tsv | values a)" "NaN NaN 1 20"
    same "$(sed s/host/series/ hosts.tsv | tvseg-diff | values a)" "NaN NaN 1 20"
    refuses 2 'splits the table' tvseg-diff --by host -c host hosts.tsv
}

@test "several files add series as the last column" {
    printf 'a\n1\n2\n' | tee x.tsv >y.tsv
    same "$(tvseg-diff x.tsv y.tsv | xargs)" "a series NaN x 1 x NaN y 1 y"
    same "$(tvseg-diff --name z <x.tsv | xargs)" "a series NaN z 1 z"
}

@test "a live stream is answered row by row, through both filters" {
    mkfifo in out
    tvseg-diff <in 3>&- | tvseg-ar-embed >out 3>&- &
    exec 5>in 6<out
    printf 'time,a\n1,5\n' >&5
    read -rt 10 header <&6
    read -rt 10 first <&6
    echo 2,7 >&5
    read -rt 10 second <&6
    exec 5>&- 6<&-
    same "$(echo "$header" "$first" "$second" | xargs)" "time a a_lag1 1 NaN NaN 2 2 NaN"
}

@test "an endless input ends when the output closes" {
    same "$(yes 1 | timeout 20 tvseg-diff | head -n 3 | xargs)" "V1 NaN 0"
}

@test "memory doesn't grow with the input" {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "sanitizers reserve address space"
    same "$(seq 3000000 | (ulimit -v 20000 && tvseg-diff) | tail -n 1)" 1
}

@test "lags that were made before the differences draw a note" {
    table 'a a_lag1' '1 NaN' '3 1' >lagged.tsv
    refuses 0 '"a_lag1" still lags the values' tvseg-diff lagged.tsv
    same "$(tvseg-diff -c a,a_lag1 lagged.tsv 2>&1 >/dev/null)" ""
}

@test "--counter takes a fall for a restart, across a gap and a lag too" {
    same "$(printf '%s\n' n 5 9 2 NaN 1 4 | tvseg-diff --counter | paste -s)" $'n\tNaN\t4\t2\tNaN\tNaN\t3'
    same "$(printf '%s\n' n 5 9 2 12 | tvseg-diff --counter --lag 2 | paste -s)" $'n\tNaN\tNaN\t6\t12'
    printf '%s\n' n 5 -1 >negative.tsv
    refuses 1 'negative.tsv:3:' tvseg-diff --counter -o out.tsv negative.tsv
    refuses 2 '--counter' tvseg-diff --counter --log negative.tsv
}

@test "a counter that restarts, or is read less often, keeps its level" {
    tvseg-diff --counter "$ROOT/test/cases/exports/counter-reset.csv" | tvseg-fit >segments.tsv
    same "$(awk 'NR > 1 { print ($8 > 97 && $8 < 103) }' segments.tsv)" 1
    tvseg-diff --per 1s "$ROOT/test/cases/exports/counter-interval.csv" | tvseg-fit -q >segments.tsv
    same "$(awk 'NR > 1 { print ($8 > 9.7 && $8 < 10.3) }' segments.tsv | sort -u)" 1
}

@test "--per divides by the time that passed, and is NaN where none did" {
    printf '%s\n' time,y 09:00,0 09:02,6 09:02,7 09:01,8 09:05,10 >in.csv
    same "$(tvseg-diff -t time --per 1min in.csv 2>warnings | cut -f 2 | paste -s)" $'y\tNaN\t3\tNaN\tNaN\t0.5'
    grep -q 'NaN in 2 rows' warnings
    same "$(printf '%s\n' y 0 1 4 | tvseg-diff --per 1s --rate 30 | paste -s)" $'y\tNaN\t30\t90'
    same "$(printf '%s\n' y 0 1 4 | tvseg-diff --per 1 --lag 2 | paste -s)" $'y\tNaN\tNaN\t2'
}

@test "a lag that is a duration goes by the clock" {
    awk 'BEGIN { print "time\ty"; for (i = 0; i < 500; i++)
        if (i % 7 != 3 && (i < 200 || i > 300)) print 1700000000 + 3600 * i + i % 5 * 60 "\t" i * i }' >in.tsv
    same "$(tvseg-diff --lag 1d in.tsv | tail -n +2 | cut -f 2)" \
        "$(awk 'NR > 1 { i = sqrt($2); seen[i] = $2; print (i - 24) in seen ? $2 - seen[i - 24] : "NaN" }' in.tsv)"
}

@test "a lasting change of the time between rows draws a warning, and weekends or a pause don't" {
    run -0 tvseg-diff -o out.tsv "$ROOT/test/cases/exports/counter-interval.csv"
    [[ $output == *'give --per'* ]]
    awk 'BEGIN { print "time\ty"; for (i = 0; i < 900; i++)
        if (i % 7 < 5 && (i < 300 || i > 400)) print 1700000000 + 86400 * i "\t" i }' >weekdays.tsv
    same "$(tvseg-diff -o out.tsv weekdays.tsv 2>&1)" ""
}
