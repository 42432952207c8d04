#!/usr/bin/env bats
# Calls that work, but probably not as was meant.

load common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    cp "$SAMPLES"/{nile,pump,metrics,events}.tsv .
    tvseg-fit -o bare.seg pump.tsv
    tvseg-cluster -o pump.seg bare.seg
    tvseg-fit --path 2 --path-ratio 0.5 pump.tsv | tvseg-cluster -o path.seg
    tvseg-score -o scores.tsv -s path.seg pump.tsv
}

setup() {
    cd "$BATS_FILE_TMPDIR" || return
}

# warns TEXT COMMAND...: it succeeds, with one line on stderr, which holds TEXT.
warns() {
    local said
    said=$("${@:2}" 2>&1 >/dev/null)
    [[ $said == *"$1"* && $said != *$'\n'* ]] || same "$said" "... $1 ..."
}

# silent COMMAND...
silent() {
    local said
    said=$("$@" 2>&1 >/dev/null)
    same "$said" ""
}

# idle 'OPTION VALUE' COMMAND...: the option draws a warning, and indeed changes nothing.
# shellcheck disable=SC2086 # the option and its value are two words
idle() {
    "${@:2}" $1 >with 2>said
    "${@:2}" | cmp - with
    [[ $(<said) == "$2: ${1%% *} has no effect "* && $(<said) != *$'\n'* ]] || same "$(<said)" "$1"
}

@test "plot: options of other kinds" {
    for option in '--order time' '--space theta' '--digits 3'; do
        idle "$option" tvseg-plot -s pump.seg pump.tsv
    done
    for option in '--from 5' '--to 9' '--order time' '--space theta'; do
        idle "$option" tvseg-plot --kind path -s path.seg
    done
    for option in '--from 5' '--label label' '--truth pump.tsv' '--order time'; do
        idle "$option" tvseg-plot --kind modes -s pump.seg
    done
    for option in '--to 9' '-y pressure'; do
        idle "$option" tvseg-plot --kind distances -s pump.seg
    done
    silent tvseg-plot --kind distances --order label --space theta --label label -s pump.seg pump.tsv
    silent tvseg-plot -y pressure --label label --from 2024-03-04T04:00 -s pump.seg pump.tsv
}

@test "plot: options that these tables give nothing to do" {
    idle '--space theta' tvseg-plot --kind modes -y mean_pressure,sd_pressure -s pump.seg
    idle '--label label' tvseg-plot --kind distances -s pump.seg
    idle '--order state' tvseg-plot --kind distances -s bare.seg
    idle '-s pump.seg' tvseg-plot --no-segments pump.tsv
    idle '-s bare.seg' tvseg-plot --kind modes pump.seg
    for option in '-l 3' '--truth pump.tsv' '--label label'; do
        idle "$option" tvseg-plot --kind path scores.tsv
    done
    warns '--series pmup has no effect' tvseg-plot --kind path --series pump --series pmup scores.tsv
    warns '--no-segments has no effect' tvseg-plot --kind modes --no-segments <pump.seg
}

@test "score: --margin with --confusion, and --best with nothing to choose from" {
    idle '--margin 9' tvseg-score --confusion -s pump.seg pump.tsv
    idle '--best f1' tvseg-score -s pump.seg pump.tsv
    silent tvseg-score --confusion --margin 9 --best f1 -s path.seg pump.tsv
}

@test "fit: options that the method has no use for" {
    idle --refit tvseg-fit nile.tsv
    idle --no-standardize tvseg-fit nile.tsv
    idle --no-standardize tvseg-fit -n 2 nile.tsv
    idle --no-standardize tvseg-fit -m softmax -l 5 events.tsv
    idle '--path-ratio 0.5' tvseg-fit --path 1 nile.tsv
    warns '-l auto has no effect' tvseg-fit -l auto -n 2 nile.tsv
    table 'site y' 'a 1' 'a 3' 'a 2' | warns '-x site has no effect' tvseg-fit -x site
    silent tvseg-fit -l auto nile.tsv
    silent tvseg-fit -m lsq --no-standardize --penalty 1e5 nile.tsv
    silent tvseg-fit -m lsq --no-standardize --refit -l 1000 nile.tsv
}

@test "fit: a tie that is as long as the series" {
    warns '--tie has no effect on 1 of 1 series' tvseg-fit -m lsq -l 5 --tie 100:1 nile.tsv
    silent tvseg-fit -m lsq -l 5 --tie 99:1 nile.tsv
}

@test "--digits where no number is rounded" {
    idle '--digits 2' tvseg-ar-embed nile.tsv
    idle '--digits 2' tvseg-cluster bare.seg
    for tool in tvseg-label tvseg-model; do
        idle '--digits 2' $tool -s pump.seg pump.tsv
    done
    idle '--digits 2' tvseg-score --confusion -s pump.seg pump.tsv
}

@test "--name with a file, or with columns that name the series" {
    idle '--name x' tvseg-fit nile.tsv
    idle '--name x' tvseg-diff nile.tsv
    idle '--name x' tvseg-score -s pump.seg pump.tsv
    warns '--name has no effect' tvseg-fit --name x --by host <metrics.tsv
    silent tvseg-fit --name x <nile.tsv
}

@test "an option that a later one overrules" {
    warns '--responses year has no effect, since --responses flow follows' tvseg-fit -y year -y flow nile.tsv
    warns '-o has no effect' tvseg-fit --completion bash -o script
    silent tvseg-fit -y flow -y flow nile.tsv
    silent tvseg-fit -n 2 -n 3 --refit -q nile.tsv
}

@test "labels that differ only in case" {
    table 'y label' '1 walk' '2 run' '3 Walk' '4 RUN' >case.tsv
    table 'start end' '1 4' >case.seg
    warns 'case.tsv: column "label": "walk" and "Walk" differ only in case' tvseg-score -s case.seg case.tsv
    warns '"walk" and "Walk"' tvseg-plot -s case.seg case.tsv
    warns '"walk" and "Walk"' tvseg-fit -m softmax -y label case.tsv
    table label été hiver ÉTÉ ete >accents.tsv
    warns '"été" and "ÉTÉ"' tvseg-score -s case.seg accents.tsv
}

@test "a class for nearly every row is reported before the fit" {
    awk 'BEGIN { print "id\ty"; for (i = 0; i < 2000; i++) print "r" i "\t" i % 7 }' >ids.tsv
    mkfifo messages
    tvseg-fit -j 1 -x id -o fitted ids.tsv 2>messages &
    read -r said <messages
    kill $!
    wait $! || true
    [[ $said == *'column "id" has 2000 classes for 2000 rows'*'leave it out of -x' ]]
    [ ! -e fitted ]
    head -n 30 ids.tsv | warns 'leave it out of -y' tvseg-fit -m softmax
}
