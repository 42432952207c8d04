#!/usr/bin/env bats

load common

@test "lags follow the input's columns, and start with NaN" {
    printf 'time\ta\tb\tlabel\n1\t1\t10\tx\n2\t2\t20\tx\n3\t3\t30\ty\n' | tvseg-ar-embed -p 2 >out.tsv
    same "$(head -n 1 out.tsv | xargs)" "time a b label a_lag1 a_lag2 b_lag1 b_lag2"
    same "$(values a_lag2 out.tsv)" "NaN NaN 1"
    same "$(values b_lag1 out.tsv)" "NaN 10 20"
    same "$(values label out.tsv)" "x x y"
}

@test "a long lag agrees with a shifted copy" {
    tvseg-ar-embed --lags 24,1-2,2 "$SAMPLES/daily.tsv" >out.tsv
    same "$(head -n 1 out.tsv | xargs)" "time load load_lag1 load_lag2 load_lag24"
    same "$(tail -n +26 out.tsv | cut -f 5)" "$(tail -n +2 "$SAMPLES/daily.tsv" | head -n -24 | cut -f 2)"
}

@test "values keep every digit, with a plain point" {
    same "$(printf '%s\n' a 0,12345678901234567890 NA 1.000,5 0 | tvseg-ar-embed | values a_lag1)" \
        "NaN 0.12345678901234567890 NaN 1000.5"
}

@test "a column of words can be lagged" {
    same "$(printf 'kind,a\nlog in,1\n,2\nget,3\nput,4\n' | tvseg-ar-embed -c kind | values kind_lag1)" \
        "NaN log in NaN get"
}

@test "a word among numbers is an error, unless --words" {
    printf '%s\n' stage 1 W 2 >sleep.tsv
    refuses 1 'sleep.tsv:3: column "stage": "W" is not a number' tvseg-ar-embed sleep.tsv
    same "$(tvseg-ar-embed --words sleep.tsv | values stage_lag1)" "NaN 1 W"
}

@test "nothing is lagged across series" {
    printf 'host\ta\nx\t1\ny\t10\nx\t2\ny\t30\n' >hosts.tsv
    same "$(tvseg-ar-embed --by host hosts.tsv | values a_lag1)" "NaN NaN 1 10"
    printf 'a\n1\n2\n' | tee x.tsv >y.tsv
    same "$(tvseg-ar-embed x.tsv y.tsv | xargs)" "a a_lag1 series 1 NaN x 2 1 x 1 NaN y 2 1 y"
}

@test "a second pass adds other lags, but not the same ones" {
    tvseg-ar-embed "$SAMPLES/nile.tsv" >once.tsv
    same "$(tvseg-ar-embed --lags 2 once.tsv)" "$(tvseg-ar-embed -p 2 "$SAMPLES/nile.tsv")"
    refuses 1 'already has a column "flow_lag1"' tvseg-ar-embed once.tsv
}

@test "bad lags" {
    for lags in 0 x '1,' 3-2 -1 1000001 99999999999999999999 ''; do
        refuses 2 '--lags takes numbers' tvseg-ar-embed --lags "$lags" "$SAMPLES/nile.tsv"
    done
    refuses 2 'exclude each other' tvseg-ar-embed -p 2 --lags 24 "$SAMPLES/nile.tsv"
    refuses 2 'limit of 100000' tvseg-ar-embed -p 100000 "$SAMPLES/nile.tsv"
}
