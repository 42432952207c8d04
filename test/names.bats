#!/usr/bin/env bats
# States that have names, and rows whose state is unknown, from tool to tool.
# shellcheck disable=SC2154 # Bats sets stderr

load common

named() {
    table 'y label' '1 rest' '2 rest' '8 run' '9 run' '9 run' '1 rest' >rows.tsv
    table 'start end mean_y sd_y state name' '1 2 1.5 0.5 1 rest' '3 5 8.7 0.5 NaN NaN' '6 6 1 0 2 nap' >named.tsv
}

@test "tvseg-label passes names on, beside a column that is called name" {
    named
    tvseg-label -s named.tsv rows.tsv >labelled.tsv
    same "$(values name labelled.tsv)" "rest rest NaN NaN NaN nap"
    tvseg-label -q -s named.tsv labelled.tsv | cmp - labelled.tsv
    sed '1s/label/name/' rows.tsv | tvseg-label -s named.tsv - >both.tsv
    same "$(values name both.tsv), $(values state_name both.tsv)" \
        "rest rest run run run rest, rest rest NaN NaN NaN nap"
}

@test "a column name that doesn't follow the states is not theirs" {
    named
    table 'start end state name' '1 3 1 ann' '4 6 1 bob' | tvseg-label rows.tsv >labelled.tsv
    same "$(head -n 1 labelled.tsv | xargs)" "y label segment state"
}

@test "rows of unknown state are wrong, whatever their label" {
    named
    near "$(tvseg-score -s named.tsv rows.tsv | values accuracy)" 0.3333 0.001
    tvseg-score --confusion -s named.tsv rows.tsv >confusion.tsv
    same "$(values state confusion.tsv), $(values name confusion.tsv), $(values matched confusion.tsv)" \
        "1 2 NaN, rest nap NaN, 1 0 0"
}

@test "every kind of plot takes them" {
    named
    for kind in series modes distances; do
        tvseg-plot -q --kind $kind -s named.tsv rows.tsv | grep -q '>nap<\|nap</'
    done
}

@test "a truth may label only some bouts" {
    table 'start end state' '1 10 1' '11 20 2' '21 30 1' >found.tsv
    table 'start end label' '3 8 rest' '12 21 run' >bouts.tsv
    same "$(tvseg-score -s found.tsv bouts.tsv | values accuracy)" 0.9375
    table 'series start end state' 'a 1 10 1' 'a 11 30 2' 'b 1 9 1' >found.tsv
    table 'series start end label' 'a 3 8 rest' 'a 12 21 run' >bouts.tsv
    refuses 1 'series "b": no row has a label' tvseg-score -s found.tsv bouts.tsv
    same "$(values series <<<"$output") $(values accuracy <<<"$output")" "a 1"
}
