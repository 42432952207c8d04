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
