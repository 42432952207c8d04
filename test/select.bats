#!/usr/bin/env bats
# How tvseg-fit chooses changes for a stated model, by count, price or cross-validation, and the
# evidence that it gives for them.

# shellcheck disable=SC2154 # Bats sets stderr

load common

# noisy SERIES ROWS EXPRESSION: series of the expression in the row t and unit Gaussian noise e.
noisy() {
    awk -v count="$1" -v rows="$2" "$AWK_RANDOM"'
        BEGIN {
            seed = 12345
            print "series\ty"
            for (s = 1; s <= count; s++)
                for (t = 1; t <= rows; t++) {
                    e = normal()
                    print s "\t" ('"$3"')
                }
        }'
}

@test "a count, a price and auto agree on a long series" {
    noisy 1 20000 '8 * (t > 7000 && t <= 7100) + e' >long.tsv
    for options in '-n 3' '--penalty 40' '-l auto'; do
        for model in gaussian lsq robust; do
            # shellcheck disable=SC2086 # two words
            same "$(tvseg-fit -m "$model" $options long.tsv | values end)" '7000 7100 20000'
        done
    done
}

@test "a long series gets as many segments as its least length allows" {
    noisy 1 6003 e >long.tsv
    tvseg-fit -m lsq -n 60 --min-length 100 long.tsv >segments.tsv
    same "$(values length segments.tsv | tr ' ' '\n' | awk '$1 >= 100' | wc -l)" 60
    refuses 1 'at most 60 segments' tvseg-fit -m lsq -n 61 --min-length 100 long.tsv
}

@test "missing rows join the earlier segment, and the interval takes them in" {
    noisy 1 60 't > 25 && t <= 35 ? "NA" : 20 * (t > 30) + e' >gap.tsv
    tvseg-fit -q -m lsq -n 2 --evidence gap.tsv >segments.tsv
    same "$(values end segments.tsv)" '35 60'
    same "$(values start_low segments.tsv) $(values start_high segments.tsv)" 'NaN 26 NaN 36'
}

@test "a spike is a segment only if the least length allows one" {
    noisy 1 100 '30 * (t == 40) + e' >spike.tsv
    same "$(tvseg-fit -m lsq spike.tsv | values end)" 100
    same "$(tvseg-fit -m lsq --min-length 1 spike.tsv | values end)" '39 40 100'
}

@test "cross-validation comes near the best lambda for the true levels" {
    noisy 1 600 '2 * (t > 200 && t <= 400) + e' >bump.tsv
    misfit() {
        tvseg-fit -m lsq -l "$1" --rows bump.tsv | values intercept_y | tr ' ' '\n' |
            awk '{ sum += ($1 - 2 * (NR > 200 && NR <= 400)) ^ 2 } END { print sum }'
    }
    best=$(for lambda in 2 3 5 8 12 20; do misfit "$lambda"; done | sort -g | head -n 1)
    near "$(misfit cv)" "$best" "$best"
}

@test "cross-validation takes every model and penalty" {
    for options in '-m poisson -y errors' '-m softmax -y kind' '-m robust -y errors' \
        '-m lsq -y errors --order 1' '-m lsq -y errors --trace-norm 0.1'; do
        # shellcheck disable=SC2086 # several words
        head -n 261 "$SAMPLES/events.tsv" | tvseg-fit -l cv $options --report report.tsv >/dev/null
        same "$(values status report.tsv)" ok
        at_least "$(values segments report.tsv)" 2
    done
}

@test "the shift is the difference of the means, with the usual standard error" {
    noisy 1 400 '1000 + 50 * (5 * (t > 200) + e)' | tvseg-fit --evidence >segments.tsv
    read -r before after <<<"$(values mean_y segments.tsv)"
    near "$(values shift_y segments.tsv | cut -d ' ' -f 2)" \
        "$(awk "BEGIN { print $after - $before }")" 0.01
    near "$(values se_shift_y segments.tsv | cut -d ' ' -f 2)" 5 0.6
}

@test "with a trend the shift is the jump between the lines" {
    noisy 1 400 't / 10 + 8 * (t > 200) + e' >ramp.tsv
    near "$(tvseg-fit --evidence ramp.tsv | values shift_y | cut -d ' ' -f 2)" 8 0.6
    near "$(tvseg-fit --trend --evidence ramp.tsv | values shift_y | cut -d ' ' -f 2)" 8 0.6
}

@test "the defaults' intervals hold a step of one sigma in 90 to 99 percent of series" {
    noisy 300 400 '(t > 200) + e' | tvseg-fit --evidence >segments.tsv
    near "$(paste <(values start_low segments.tsv | tr ' ' '\n') \
        <(values start_high segments.tsv | tr ' ' '\n') |
        awk '$1 != "NaN" { n++; held += $1 <= 201 && 201 <= $2 } END { print held / n }')" 0.945 0.045
}

@test "correlated residuals draw a warning, and white ones none" {
    noisy 1 400 '(z = 0.8 * z + e)' >slow.tsv
    run --separate-stderr tvseg-fit -m lsq -n 2 --evidence slow.tsv
    [[ $stderr == *correlated* ]]
    noisy 1 400 e >white.tsv
    run --separate-stderr tvseg-fit -m lsq -n 2 --evidence white.tsv
    same "$stderr" ''
}

@test "classes that are each seen once are no change" {
    seq 2000 | sed 's/^/c/; 1i kind' >unique.tsv
    same "$(tvseg-fit -m softmax unique.tsv | values end)" 2000
}

@test "a Markov chain that changes only its order of visits is cut there" {
    noisy 1 3000 '"k" (z = (z + (e > 1 ? 0 : t > 1000 && t <= 2000 ? 3 : 1)) % 4)' |
        tvseg-ar-embed -c y >chain.tsv
    near "$(tvseg-fit -q -m softmax -y y chain.tsv | values end)" '1000 2000 3000' 2
    near "$(tvseg-fit -q -m softmax -y y -n 3 chain.tsv | values end)" '1000 2000 3000' 2
}
