#!/usr/bin/env bats
# Segment tables that a release saved, from the samples of the same names.

load common

SAVED=$ROOT/test/formats/segments

@test "saved segment tables are clustered again, and keep every other column" {
    for table in "$SAVED"/*.tsv; do
        states=$(values state "$table" | tr ' ' '\n' | sort -u | wc -l)
        tvseg-cluster -k "$states" "$table" | cmp - "$table"
    done
}

@test "saved segment tables label, score, plot and teach their data" {
    for table in "$SAVED"/*.tsv; do
        data=$SAMPLES/${table##*/}
        tvseg-label -s "$table" "$data" >rows.tsv
        same "$(tvseg-score --label state -s "$table" rows.tsv | values accuracy)" 1
        tvseg-plot -s "$table" "$data" | grep -q '</svg>'
        tvseg-model -q -s "$table" "$data" >saved.model
        at_least "$(tvseg-decode -q saved.model "$data" | tvseg-score "$table" | values accuracy)" 0.95
    done
}

@test "saved bouts keep their names, their unknown rows and their relative states" {
    bouts=$ROOT/test/formats/bouts
    tvseg-summary -q "$bouts/named.tsv" >budget.tsv
    same "$(values name budget.tsv)" "walk rest circle walk rest circle"
    same "$(values length budget.tsv)" "595 466 346 432 424 303"
    tvseg-plot --kind ethogram "$bouts/named.tsv" | grep -q circle
    tvseg-diff -q --track body_x,body_y --min-likelihood 0.6 --lag 2 "$SAMPLES"/mouse?.csv >moves.tsv
    tvseg-model -q -s "$bouts/relative.tsv" moves.tsv >saved.model
    grep -q relative saved.model
    for accuracy in $(tvseg-decode -q saved.model moves.tsv | tvseg-score -q "$bouts/relative.tsv" | values accuracy); do
        at_least "$accuracy" 0.9
    done
    at_least "${accuracy:-}" 0.9
}
