#!/usr/bin/env bats
# tvseg-fit with no model named.

load common

ends() {
    tvseg-fit -q --report report "$@" | values end
}

@test "the Nile changes once, after 1898" {
    same "$(tvseg-fit "$SAMPLES/nile.tsv" | values end_time)" "1898 1970"
}

@test "knots are found, and a level between them has no slope to speak of" {
    near "$(ends "$SAMPLES/ramp.tsv")" "100 200 300" 6
    same "$(values form report)" level+trend
    near "$(tvseg-fit "$SAMPLES/ramp.tsv" | values slope_level)" "0.1 0 -0.06" 0.005
}

@test "spikes are no change, but four rows are" {
    same "$(ends "$SAMPLES/latency.tsv")" "260 400"
    same "$(series 300 'e + 1e9 * (t == 50) + 20 * (t == 99 || t == 100)' | ends)" 300
    same "$(series 300 'e + 20 * (t >= 100 && t < 104)' | ends)" "100 104 300"
}

@test "a season is no change" {
    near "$(ends --season 24 "$SAMPLES/daily.tsv")" "288 504" 2
    same "$(series 240 't % 24 + (t >= 100)' | ends --season 24)" "100 240"
}

@test "a staircase is not a line, nor a line a staircase" {
    same "$(series 120 '8 * int(t / 20) + e' | ends)" "20 40 60 80 100 120"
    same "$(series 120 '0.4 * t + e' | ends)" 120
    same "$(series 120 '0.1 * t' | ends)" 120
}

@test "a random walk changes only where it jumps" {
    series 60000 w | awk '{ print (NR > 1 ? int((NR - 2) / 2000) : "series") "\t" $0 }' >walks.tsv
    at_least "$(tvseg-fit -q walks.tsv | values length | tr ' ' '\n' | grep -cx 2000)" 24
    at_least 4 "$(series 300000 w | ends | wc -w)"
    series 2000 'w + 15 * (t >= 700)' | ends | grep -qw 700
}

@test "a curve or a drift gets an outline of a few segments" {
    for shape in 'exp(t / 400) + e' '20 * sin(t / 150) + e' '0.3 * w + e'; do
        at_least 12 "$(series 2000 "$shape" | ends | wc -w)"
        [[ $(values form report) == *+outline ]]
    done
}

@test "a change inside a gap comes after it" {
    same "$(series 400 '(t >= 150 && t < 230 ? "NA" : e + 5 * (t >= 200))' | ends)" "230 400"
}

@test "copies of a column add no evidence" {
    series 300 e | awk '{ for (i = 1; i <= 40; i++) printf "%s%s", (NR > 1 ? $1 : "y" i), (i < 40 ? "\t" : "\n") }' >copies
    same "$(ends copies)" 300
}

@test "a fridge's runs come in a few pieces each, not dozens" {
    needs_data
    runs=$(awk 'NR > 1 { runs += $2 > 20 && !on; on = $2 > 20 } END { print runs }' \
        "$TVSEG_DATA/energy/fridge_a.tsv")
    segments=$(ends "$TVSEG_DATA/energy/fridge_a.tsv" | wc -w)
    at_least "$segments" "$runs"
    at_least $((4 * runs)) "$segments"
}

@test "on TCPD its F1 is above that of every published default" {
    needs_data
    "$SAMPLES/tcpd.sh" >scores
    same "$(values method scores | cut -d' ' -f1,2)" "tvseg-fit binseg"
}
