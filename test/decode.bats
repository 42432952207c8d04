#!/usr/bin/env bats
# tvseg-decode.
# shellcheck disable=SC2154 # Bats sets stderr

load common

AR=$ROOT/test/bench/roundtrip.model
FORMATS=$ROOT/test/formats

draw() {
    tvseg-sim -n "$1" --seed "$2" "$AR"
}

# accuracy TRUTH: of the rows on stdin.
accuracy() {
    values state | tr ' ' '\n' | paste - <(values label "$1" | tr ' ' '\n') |
        awk '{ right += $1 == $2 } END { print right / NR }'
}

# Two series, a and b, whose rows take turns.
interleave() {
    draw 600 1 >a.tsv
    draw 600 2 >b.tsv
    paste a.tsv b.tsv |
        awk 'NR == 1 { print "host\ty" } NR > 1 { print "a\t" $1 "\nb\t" $3 }' >both.tsv
}

@test "the segment table has the usual columns, and the other tools read it" {
    tvseg-fit -m lsq "$SAMPLES/pump.tsv" | tvseg-cluster -k 3 | tvseg-model "$SAMPLES/pump.tsv" >pump.model
    tvseg-decode pump.model "$SAMPLES/pump.tsv" >decoded.tsv
    same "$(head -n 1 decoded.tsv | tr '\t' ' ')" \
        "series segment start end length start_time end_time mean_pressure sd_pressure n model state"
    at_least "$(tvseg-score -s decoded.tsv "$SAMPLES/pump.tsv" | values accuracy)" 0.99
    same "$(tvseg-label -s decoded.tsv "$SAMPLES/pump.tsv" | values state)" \
        "$(tvseg-decode --rows pump.model "$SAMPLES/pump.tsv" | values state)"
}

@test "what it writes gives tvseg-model the same columns, classes and lags" {
    for model in "$FORMATS"/*.model; do
        tvseg-sim -q -n 600 "$model" >drawn.tsv
        tvseg-decode "$model" drawn.tsv | tvseg-model drawn.tsv >again.model
        same "$(sed '2d; /^stray/,$d' again.model | sort)" "$(sed '2d; /^stray/,$d' "$model" | sort)"
    done
}

@test "--rows keeps the input, and adds probabilities that sum to 1" {
    draw 2000 3 >drawn.tsv
    tvseg-decode --rows "$AR" drawn.tsv >rows.tsv
    cut -f 1,2 rows.tsv | cmp - drawn.tsv
    same "$(head -n 1 rows.tsv | cut -f 3- | tr '\t' ' ')" "state prob_1 prob_2 prob_3 prob_4"
    near "$(awk 'NR > 1 { sum += $4 + $5 + $6 + $7 } END { print sum }' rows.tsv)" 2000 0.001
    tvseg-decode --rows "$AR" rows.tsv | cmp - rows.tsv
}

@test "columns are found by name, and a missing one is named" {
    draw 500 1 >drawn.tsv
    awk -v OFS=, '{ print NR == 1 ? "other" : NR % 7, $1 }' drawn.tsv >moved.csv
    same "$(tvseg-decode "$AR" moved.csv | values end)" "$(tvseg-decode "$AR" drawn.tsv | values end)"
    for mode in -q --rows --follow; do
        refuses 1 'no column "y"' tvseg-decode $mode "$AR" "$SAMPLES/nile.tsv"
    done
}

@test "a delay brings a stream close to hindsight" {
    draw 10000 4 >drawn.tsv
    at_least "$(tvseg-decode --follow "$AR" drawn.tsv | accuracy drawn.tsv)" 0.96
    at_least "$(tvseg-decode --follow --delay 10 "$AR" drawn.tsv | accuracy drawn.tsv)" 0.985
    same "$(tvseg-decode --follow --delay 300 "$AR" drawn.tsv | values state)" \
        "$(tvseg-decode --rows "$AR" drawn.tsv | values state)"
}

@test "--follow answers a row before the next one comes" {
    mkfifo rows answers
    timeout 20 tvseg-decode --follow --delay 1 "$AR" <rows >answers &
    exec 5>rows 6<answers
    printf 'y\n3.1\n' >&5
    read -r -t 10 header <&6
    same "${header%%prob*}" $'y\tstate\t'
    previous=3.1
    for value in 2.9 3.2 3.0; do
        echo $value >&5
        read -r -t 10 answered _ <&6
        same "$answered" "$previous"
        previous=$value
    done
    exec 5>&-
    read -r -t 10 answered state _ <&6
    same "$answered $state" "3.0 4"
    exec 6<&-
}

@test "--follow runs in constant memory" {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "the sanitizers reserve much memory"
    same "$(draw 500000 1 | (ulimit -d 12000 && tvseg-decode -j 1 --follow --delay 2 "$AR") | wc -l)" 500001
}

@test "interleaved series are decoded apart, and keep their order" {
    interleave
    for mode in --rows --follow "--follow --delay 7"; do
        # shellcheck disable=SC2086 # several words
        tvseg-decode $mode --by host "$AR" both.tsv >rows.tsv
        cut -f 1,2 rows.tsv | cmp - both.tsv
        # shellcheck disable=SC2086
        same "$(grep ^b rows.tsv | cut -f 3-)" "$(tvseg-decode $mode "$AR" b.tsv | sed 1d | cut -f 3-)"
    done
    same "$(tvseg-decode --by host "$AR" both.tsv | cut -f 3-)" "$(tvseg-decode "$AR" a.tsv b.tsv | cut -f 2-)"
    same "$(tvseg-decode --rows "$AR" a.tsv b.tsv | awk '{ print $NF }' | uniq | xargs)" "series a b"
}

@test "a series that falls silent doesn't hold up the others" {
    mkfifo rows answers
    timeout 20 tvseg-decode --follow --delay 2 --by host "$AR" <rows >answers &
    exec 5>rows 6<answers
    { printf 'host\ty\nquiet\t1\n' && seq 20 | sed 's/^/busy\t/'; } >&5
    read -r -t 10 _ <&6
    read -r -t 10 host _ <&6
    same "$host" quiet
    exec 5>&-
    same "$(wc -l <&6)" 20
    exec 6<&-
}

@test "missing values and lags cost little, and every row gets a state" {
    draw 10000 5 >drawn.tsv
    awk -v OFS='\t' 'NR > 1 && (NR % 3 == 0 || (NR > 500 && NR < 530)) { $1 = "NA" } 1' drawn.tsv >gaps.tsv
    tvseg-decode -q --rows "$AR" gaps.tsv >rows.tsv
    at_least "$(accuracy drawn.tsv <rows.tsv)" 0.95
    same "$(cut -f 3- rows.tsv | grep -c NaN)" 0
    same "$(printf 'y\nNA\nNA\n' | tvseg-decode -q "$AR" | values n)" 0
}

@test "a wild reading is no change of state" {
    tvseg-fit "$SAMPLES/pump.tsv" | tvseg-cluster -k 3 | tvseg-model "$SAMPLES/pump.tsv" >pump.model
    for wild in 1000 -1e300; do
        awk -v OFS='\t' -v wild=$wild 'NR == 30 { $2 = wild } 1' "$SAMPLES/pump.tsv" >wild.tsv
        same "$(tvseg-decode --rows pump.model wild.tsv | values state)" \
            "$(tvseg-decode --rows pump.model "$SAMPLES/pump.tsv" | values state)"
    done
}

@test "a class that the model never saw counts as missing" {
    cut -f 1 "$FORMATS/softmax.tsv" >kinds.tsv
    sed '5s/.*/purge/' kinds.tsv >novel.tsv
    sed '5s/.*/NA/' kinds.tsv >gap.tsv
    for mode in --rows --digits=7; do
        run --separate-stderr tvseg-decode $mode "$FORMATS/softmax.model" novel.tsv
        [[ $stderr == *"1 row has a class that the model never saw"* ]]
        same "$(cut -f 2- <<<"$output")" "$(tvseg-decode -q $mode "$FORMATS/softmax.model" gap.tsv | cut -f 2-)"
    done
}

@test "a bad row is named, and a stream's earlier rows are answered" {
    { draw 300 1 && printf 'oops\t1\n'; } >bad.tsv
    refuses 1 'bad.tsv:302: column "y"' tvseg-decode --follow --delay 5 "$AR" bad.tsv
    same "${#lines[@]}" 301
    printf 'errors\thours\n2\t1\n-1\t1\n' >negative.tsv
    for mode in -q --rows; do
        refuses 1 "negative.tsv:3" tvseg-decode $mode "$FORMATS/poisson.model" negative.tsv
    done
}

@test "threads change nothing" {
    draw 70000 6 >long.tsv
    tvseg-decode -j 1 "$AR" long.tsv | cmp - <(tvseg-decode -j 3 "$AR" long.tsv)
}

@test "bad usage" {
    refuses 2 "name a model file" tvseg-decode
    refuses 2 "--delay needs --follow" tvseg-decode --delay 3 "$AR" "$SAMPLES/nile.tsv"
    refuses 2 "both come on stdin" tvseg-decode -
}
