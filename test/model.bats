#!/usr/bin/env bats
# tvseg-model, and the model file.
# shellcheck disable=SC2154 # Bats sets stderr

load common

AR=$ROOT/test/bench/roundtrip.model

# parameter MODEL NAME [OF [WITH]]: its values, state by state.
parameter() {
    awk -F'\t' -v name="$2" -v of="${3:-}" -v with="${4:-}" '
        $1 == name && (of == "" || $3 == of) && (with == "" || $4 == with) {
            printf "%s%s", (n++ ? " " : ""), $5
        }' "$1"
}

# named MODEL NAME: what its rows of that parameter are about.
named() {
    awk -F'\t' -v name="$2" '$1 == name { printf "%s%s", (n++ ? " " : ""), $3 }' "$1"
}

# edit AWK: pump.model with a change, and its checksum waived.
edit() {
    edit_model pump.model "$1"
}

pump() {
    cp "$SAMPLES/pump.tsv" .
    tvseg-fit pump.tsv | tvseg-cluster -k 3 >states.tsv
    tvseg-model -s states.tsv pump.tsv >pump.model
}

halves() {
    printf 'start\tend\tstate\n1\t%d\t1\n%d\t%d\t2\n' $(($1 / 2)) $(($1 / 2 + 1)) "$1"
}

@test "the parameters of a drawn series come back" {
    tvseg-sim -n 40000 "$AR" >drawn.tsv
    tvseg-decode "$AR" drawn.tsv | tvseg-model drawn.tsv >found.model
    same "$(parameter found.model fresh)" 0
    near "$(parameter found.model coef y y_lag1)" "0.5 1.4 -0.6 0.6" 0.04
    near "$(parameter found.model coef y y_lag2)" "0 -0.8 -0.2 0.2" 0.04
    near "$(parameter found.model sigma)" "1 0.6 1 0.5" 0.03
    near "$(parameter found.model transition | cut -d' ' -f1-4)" "0 0.5 0.3 0.2" 0.2
}

@test "the round trip loses less than a point" {
    "$ROOT/test/bench/roundtrip.sh" 20000 >result.tsv
    at_least "$(values recovered result.tsv)" 98
    at_least 1 "$(values gap result.tsv)"
}

@test "every family learns a model that finds its own states again" {
    for family in gaussian diagonal lsq robust; do
        tvseg-fit -m $family "$SAMPLES/pump.tsv" | tvseg-cluster -k 3 |
            tvseg-model "$SAMPLES/pump.tsv" >pump.model
        same "$(named pump.model family)" $family
        tvseg-decode pump.model "$SAMPLES/pump.tsv" | tvseg-score "$SAMPLES/pump.tsv" >score.tsv
        at_least "$(values accuracy score.tsv)" 0.98
    done
}

@test "counts learn a rate for each unit of exposure" {
    awk 'BEGIN { print "hits\thours"; for (i = 0; i < 200; i++) { h = 1 + i % 4; print h * (i < 100 ? 2 : 9) "\t" h } }' >hits.tsv
    tvseg-fit -m poisson --exposure hours hits.tsv | tvseg-cluster -k 2 | tvseg-model hits.tsv >hits.model
    same "$(named hits.model exposure)" hours
    near "$(parameter hits.model intercept)" "0.693 2.197" 0.01
}

@test "classes learn a chain for each state, and keep the unseen possible" {
    awk 'BEGIN { print "base"; for (i = 0; i < 600; i++) print substr(i < 300 ? "ACG" : "AGC", i % 3 + 1, 1) }' >dna.tsv
    tvseg-ar-embed -c base dna.tsv | tvseg-fit -m softmax -y base -n 2 | tvseg-cluster -k 2 |
        tvseg-model dna.tsv >dna.model
    same "$(parameter dna.model lag)" 1
    near "$(parameter dna.model mean G)" "0.333 0.333" 0.01
    near "$(tvseg-decode dna.model dna.tsv | values end)" "300 600" 1
    sed '100s/.*/A/;101s/.*/A/' dna.tsv >mutated.tsv
    same "$(tvseg-decode dna.model mutated.tsv | values state)" "1 2"
}

@test "the model is the same whether or not the data has its lags" {
    tvseg-ar-embed --lags 1,3 "$SAMPLES/motion1.tsv" >lagged.tsv
    tvseg-fit lagged.tsv | tvseg-cluster -k 3 >states.tsv
    tvseg-model -s states.tsv lagged.tsv >with.model
    tvseg-model -s states.tsv "$SAMPLES/motion1.tsv" | cmp - with.model
    same "$(parameter with.model lag hip)" "1 3"
    tvseg-model -s states.tsv -p 2 -m diagonal lagged.tsv >other.model
    same "$(parameter other.model lag hip) $(parameter other.model cor)" "1 2 "
}

@test "numeric and categorical regressors get their coefficients" {
    awk 'BEGIN { srand(1); print "y\tu\tshift"
        for (i = 0; i < 400; i++) {
            u = rand(); night = i % 3 == 1
            print (i < 200 ? 2 : -3) * u + 5 * night + rand() / 100 "\t" u "\t" (night ? "night" : "day")
        } }' >plant.tsv
    tvseg-fit -y y -x u,shift -n 2 plant.tsv | tvseg-cluster -k 2 | tvseg-model plant.tsv >plant.model
    near "$(parameter plant.model coef y u)" "2 -3" 0.01
    near "$(parameter plant.model coef y shift=night)" "5 5" 0.01
}

@test "a table of start, end and state is enough, and its numbers are kept" {
    printf 'start\tend\tstate\n1\t28\t7\n29\t100\t3\n' | tvseg-model "$SAMPLES/nile.tsv" >nile.model
    near "$(parameter nile.model mean)" "849.9722 1097.75" 0.001
    tvseg-decode nile.model "$SAMPLES/nile.tsv" >decoded.tsv
    same "$(values state decoded.tsv), $(values end_time decoded.tsv)" "7 3, 1898 1970"
}

@test "weights count, and a row without one is left out" {
    printf 'y\tw\n1\t3\n2\t1\n50\t0\n60\tNaN\n7\t1\n8\t1\n9\t1\n10\t1\n' >weighed.tsv
    halves 8 | tvseg-model -q -w w weighed.tsv >weighed.model
    near "$(parameter weighed.model intercept)" "1.25 8.5" 1e-9
}

@test "levels that jump are followed through very smooth noise" {
    awk 'BEGIN { srand(1); print "y\tlabel"
        for (i = 0; i < 6000; i++) { noise = 0.97 * noise + rand() - 0.5; k = int(i / 60) % 3 + 1; print 5 * k + noise "\t" k } }' >smooth.tsv
    awk 'BEGIN { print "start\tend\tstate"; for (i = 0; i < 100; i++) print 60 * i + 1 "\t" 60 * i + 60 "\t" i % 3 + 1 }' |
        tvseg-model -p 1 smooth.tsv >smooth.model
    at_least "$(parameter smooth.model fresh)" 0.9
    near "$(parameter smooth.model coef)" "0.97 0.97 0.97" 0.02
    at_least "$(tvseg-decode smooth.model smooth.tsv | tvseg-score smooth.tsv | values accuracy)" 0.999
    # What it draws jumps too: the first rows of state 3 are at its level, not at that of state 2.
    tvseg-sim -n 20000 smooth.model >drawn.tsv
    near "$(awk '$2 == 3 && last != 3 { sum += $1; n++ } { last = $2 } END { print sum / n }' drawn.tsv)" 15 1
}

@test "a state of one row, exact zeros and a constant column give a usable model" {
    awk 'BEGIN { srand(1); print "watts\tvolts"
        for (i = 0; i < 1000; i++) { t = i % 200; print (t < 100 ? 0 : t == 100 ? 900 + i / 10 : 70 + int(4 * rand())) "\t230" } }' >fridge.tsv
    awk 'BEGIN { print "start\tend\tstate"
        for (i = 0; i < 1000; i += 200) printf "%d\t%d\t1\n%d\t%d\t2\n%d\t%d\t3\n", i + 1, i + 100, i + 101, i + 101, i + 102, i + 200 }' >states.tsv
    for order in 0 1; do
        tvseg-model -s states.tsv -p $order fridge.tsv >fridge.model
        same "$(parameter fridge.model sigma volts)" "0 0 0"
        sed 's/230$/231/' fridge.tsv | tvseg-decode fridge.model >decoded.tsv
        same "$(values end decoded.tsv)" "$(values end states.tsv)"
    done
}

@test "more regressors than a state has rows still label new data" {
    for seed in 1 2; do
        awk -v seed=$seed 'BEGIN { srand(seed); for (j = 1; j <= 30; j++) printf "y%d\t", j; print "label"
            for (i = 0; i < 100; i++) { for (j = 1; j <= 30; j++) printf "%f\t", rand() + (i >= 50) * (j % 2) / 3; print (i >= 50) } }' >wide$seed.tsv
    done
    halves 100 | tvseg-model -p 3 wide1.tsv >wide.model
    at_least "$(tvseg-decode wide.model wide2.tsv | tvseg-score wide2.tsv | values accuracy)" 0.95
}

@test "a state whose rows all lack a column still learns the others" {
    awk 'BEGIN { print "a\tb"; for (i = 0; i < 100; i++) print (i < 50 ? 0 : 9) + sin(i) "\t" (i < 50 ? cos(i * i) : "NA") }' >gaps.tsv
    halves 100 | tvseg-model -q gaps.tsv >gaps.model
    near "$(parameter gaps.model intercept a)" "0 9" 0.1
}

@test "units, offsets and threads change no decision" {
    pump
    tvseg-model -j 1 -s states.tsv pump.tsv | cmp - pump.model
    for scale in "1e-9 * " "1e9 + "; do
        awk -F'\t' "NR == 1 { print \$2 } NR > 1 { printf \"%.15g\n\", $scale \$2 }" pump.tsv >scaled.tsv
        tvseg-fit scaled.tsv | tvseg-cluster -k 3 | tvseg-model scaled.tsv >scaled.model
        same "$(tvseg-decode scaled.model scaled.tsv | values end)" \
            "$(tvseg-decode pump.model pump.tsv | values end)"
    done
}

@test "names with quotes, blanks, underscores and tabs survive the file" {
    awk 'BEGIN { print "\"a \"\"b\"\"\",a,a__a,k"
        for (i = 0; i < 80; i++) print (i < 40 ? 0 : 5) + sin(i) "," cos(i * i) "," sin(i * i * i) "," (i % 3 ? "\"x\ty\"" : "z=1") }' >odd.csv
    tvseg-fit -y 1-3 -x k -n 2 odd.csv | tvseg-cluster -k 2 | tvseg-model odd.csv >odd.model
    run --separate-stderr tvseg-decode odd.model odd.csv
    same "$(values end <<<"$output") [$stderr]" "40 80 []"
}

@test "data that doesn't give the table's means is refused" {
    pump
    awk -F'\t' -v OFS='\t' 'NR == 300 { $2 += 0.1 } 1' pump.tsv >touched.tsv
    refuses 1 "pass the data that was fitted" tvseg-model -s states.tsv touched.tsv
    cut -f 1,3 pump.tsv >lacking.tsv
    refuses 1 'no column "pressure"' tvseg-model -s states.tsv lacking.tsv
    head -n 100 pump.tsv >short.tsv
    refuses 1 "rows" tvseg-model -s states.tsv short.tsv
}

@test "few digits, many digits and merged segments pass that check" {
    for digits in 2 17; do
        tvseg-fit --digits $digits "$SAMPLES/pump.tsv" | tvseg-cluster -k 3 |
            tvseg-model "$SAMPLES/pump.tsv" >pump.model
        same "$(parameter pump.model states)" 3
    done
    tvseg-ar-embed -p 3 "$SAMPLES/pump.tsv" | tvseg-fit -l 5 | tvseg-cluster -k 3 --merge |
        tvseg-model "$SAMPLES/pump.tsv" >pump.model
    same "$(parameter pump.model states)" 3
}

@test "a table without states, or with several lambdas, says what to do" {
    tvseg-fit "$SAMPLES/nile.tsv" >plain.tsv
    refuses 1 "through tvseg-cluster" tvseg-model -s plain.tsv "$SAMPLES/nile.tsv"
    tvseg-fit -l 5,10 "$SAMPLES/nile.tsv" | tvseg-cluster -q -k 2 >path.tsv
    refuses 1 "several values of lambda" tvseg-model -s path.tsv "$SAMPLES/nile.tsv"
    refuses 2 "stdin" tvseg-model
}

@test "a chain of too many classes is refused at once" {
    seq 0 599 | awk 'BEGIN { print "kind" } { print "k" $1 % 200 }' >kinds.tsv
    printf 'start\tend\tstate\tresponse\n1\t600\t1\tkind\n' >states.tsv
    refuses 1 "use fewer lags or classes" tvseg-model -m softmax -p 1 -s states.tsv kinds.tsv
}

@test "a model file cut anywhere is refused" {
    pump
    size=$(wc -c <pump.model)
    for bytes in 0 10 30 60 $((size / 3)) $((size / 2)) $((size - 12)) $((size - 2)); do
        head -c "$bytes" pump.model >cut.model
        refuses 1 "model file" tvseg-sim cut.model
    done
    sed '$d' pump.model >cut.model
    refuses 1 "truncated" tvseg-decode cut.model pump.tsv
}

@test "an edited, newer or foreign file is named as such" {
    pump
    awk -F'\t' -v OFS='\t' '$1 == "sigma" { $5 *= 2 } 1' pump.model >edited.model
    refuses 1 "was edited" tvseg-decode edited.model pump.tsv
    sed 12d pump.model >edited.model
    refuses 1 "was edited" tvseg-decode edited.model pump.tsv
    sed '2s/2$/3/' pump.model >newer.model
    refuses 1 "use a newer tvseg" tvseg-decode newer.model pump.tsv
    refuses 1 "not a model file" tvseg-decode pump.tsv pump.model
    refuses 1 "not a model file" tvseg-sim states.tsv
}

@test "other line ends are no edit" {
    pump
    sed 's/$/\r/' pump.model >dos.model
    same "$(tvseg-sim -n 5 dos.model)" "$(tvseg-sim -n 5 pump.model)"
}

# shellcheck disable=SC2016 # these are awk's fields
@test "an edit that waives the checksum must still be a model" {
    pump
    edit '$1 == "sigma" { $5 *= 2 }'
    tvseg-sim -n 1 edited.model
    edit '$1 == "sigma" { $5 = -1 }'
    refuses 1 "sigma is -1" tvseg-sim edited.model
    edit '$1 == "sigma" && $2 == 2 { $5 = 0 }'
    refuses 1 "0 in every state" tvseg-sim edited.model
    edit '$1 == "sigma" && $2 == 2 { next }'
    refuses 1 'should be the sigma of "pressure" in state 2' tvseg-sim edited.model
    edit '$1 == "transition" { $5 = 0.5 }'
    refuses 1 "add up to 1.5" tvseg-sim edited.model
    edit '$1 == "intercept" { $5 = "high" }'
    refuses 1 "not a number" tvseg-sim edited.model
    edit '$1 == "family" { $3 = "gamma" }'
    refuses 1 'no family "gamma"' tvseg-sim edited.model
    edit '$1 == "states" { $5 = 900 }'
    refuses 1 "too few rows" tvseg-sim edited.model
    edit '$1 == "checksum" { print "share", 4, "", "", 0 }'
    refuses 1 "checksum" tvseg-sim edited.model
}

@test "saved models decode as they did" {
    for model in "$ROOT"/test/formats/*.model; do
        data=${model%.model}.tsv
        tvseg-decode -q --rows "$model" "$data" >decoded.tsv
        same "$(values state decoded.tsv)" "$(values state "$data")"
        near "$(values prob_1 decoded.tsv)" "$(values prob_1 "$data")" 1e-6
    done
}
