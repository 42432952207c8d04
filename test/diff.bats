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
