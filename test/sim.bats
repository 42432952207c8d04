#!/usr/bin/env bats
# tvseg-sim.
# shellcheck disable=SC2016,SC2154 # awk's fields are in single quotes, and Bats sets stderr

load common

AR=$ROOT/test/bench/roundtrip.model
FORMATS=$ROOT/test/formats

# edited MODEL AWK: the model with a change.
edited() {
    awk -F'\t' -v OFS='\t' "$2"' $1 == "checksum" { $5 = "unchecked" } 1' "$1"
}

# moments EXPRESSION CONDITION: its mean and variance over those rows of stdin.
moments() {
    awk "NR > 1 && ($2) { x = $1; n++; sum += x; squares += x * x }"'
        END { print sum / n, squares / n - (sum / n) ^ 2 }'
}

@test "a seed gives one series, and another seed another" {
    tvseg-sim "$AR" >default.tsv
    same "$(head -n 1 default.tsv) $(wc -l <default.tsv)" $'y\tlabel 1001'
    tvseg-sim -n 2000 --seed 1 <"$AR" | head -n 1001 | cmp - default.tsv
    [ "$(tvseg-sim -n 5 --seed 0 "$AR")" != "$(tvseg-sim -n 5 --seed 4357 "$AR")" ]
}

@test "a state's rows follow its regression" {
    tvseg-sim -n 40000 "$AR" | awk '{ print $1 - 1.4 * a + 0.8 * b, $2; b = a; a = $1 }' >residuals
    near "$(moments '$1' '$2 == 2 && NR > 3' <residuals)" "0 0.36" 0.02
}

@test "visits have the model's lengths and successors" {
    edited "$AR" '$1 == "duration_share" { $5 = $3 == "route1" } $1 == "duration_mean" { $5 = 12 }
        $1 == "duration_phases" { $5 = 6 }' | tvseg-sim -n 60000 | cut -f 2 | uniq -c >visits
    near "$(moments '$1' 1 <visits)" "12 12" 0.7
    near "$(awk '{ print $2, last; last = $2 }' visits | moments '$1 == 2' '$2 == 1')" "0.5 0.25" 0.04
}

@test "counts have the model's rate and dispersion" {
    edited "$FORMATS/poisson.model" '$1 == "intercept" { $5 = log(3) } $1 == "coef" { $5 = 0 }
        $1 == "tail" { $5 = 0.5 } $1 == "exposure_mean" { $5 = 2 }' | tvseg-sim -n 40000 >drawn.tsv
    same "$(head -n 1 drawn.tsv)" $'errors\thours\tlabel'
    near "$(moments '$1' 1 <drawn.tsv)" "6 24" 0.7
}

@test "classes have the model's probabilities" {
    edited "$FORMATS/softmax.model" '$1 == "intercept" { $5 = $3 == "get" ? 0 : $3 == "put" ? log(3) : -99 }
        $1 == "coef" { $5 = 0 }' | tvseg-sim -n 10000 >drawn.tsv
    near "$(moments '$1 == "put"' 1 <drawn.tsv)" "0.75 0.1875" 0.015
}

@test "outside regressors are drawn from what the state saw" {
    edited "$FORMATS/lsq.model" '$1 == "regressor_mean" { $5 = $3 == "hours" ? 7 : 0.2 }
        $1 == "regressor_sd" && $3 == "hours" { $5 = 2 }' | tvseg-sim -n 10000 >drawn.tsv
    same "$(head -n 1 drawn.tsv)" $'errors\thours\tkind\tlabel'
    near "$(moments '$2' 1 <drawn.tsv)" "7 4" 0.15
    near "$(moments '$3 == "put"' 1 <drawn.tsv)" "0.2 0.16" 0.015
}

@test "an explosive state saturates, with a warning" {
    edited "$AR" '$1 == "coef" && $2 == 3 { $5 = 2 }' >explosive.model
    run --separate-stderr tvseg-sim -n 5000 explosive.model
    same "$status" 0
    [[ $stderr == *"state 3 may be unstable"* ]]
    at_least 200 "$(awk 'NR > 1 && $1 * $1 > most { most = $1 * $1 } END { print sqrt(most) }' <<<"$output")"
}

@test "a value that overflows is an error" {
    edited "$FORMATS/poisson.model" '$1 == "intercept" { $5 = 800 }' >huge.model
    refuses 1 "overflows" tvseg-sim huge.model
}
