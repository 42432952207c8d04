#!/usr/bin/env bats

load common

# labels WORD:COUNT...: a table of rows.
labels() {
    echo label
    for run in "$@"; do yes "${run%:*}" | head -n "${run#*:}"; done
}

# scored 'METRIC...' FILE: those columns of a table of scores.
scored() {
    for metric in $1; do values "$metric" "$2"; done | xargs
}

@test "score: a perfect answer under other names scores 1" {
    labels a:10 b:20 a:10 >truth.tsv
    table 'start end state' '1 10 2' '11 25 1' '26 30 1' '31 40 2' | tvseg-score truth.tsv >out
    same "$(head -n 1 out | xargs)" \
        'series accuracy ari ami rand covering f1 precision recall hausdorff'
    same "$(tail -n +2 out | cut -f 2- | xargs)" '1 1 1 1 1 1 1 1 0'
}

@test "score: ari, ami and rand are scikit-learn's" {
    labels a:300 b:250 c:50 a:400 >truth.tsv
    table 'start end state' '1 280 1' '281 500 2' '501 640 3' '641 900 1' '901 1000 4' |
        tvseg-score --digits 12 truth.tsv >out
    near "$(scored 'accuracy ari ami rand' out)" '0.79 0.5574001605 0.5471559422 0.7723723724' 1e-9
}

@test "score: the matching is the best one, not the greedy one" {
    labels a:19 b:9 >truth.tsv
    table 'start end state' '1 9 2' '10 28 1' | tvseg-score truth.tsv >out
    near "$(values accuracy out)" 0.642857 1e-6
}

@test "score: no change on either side is a perfect answer, in every form" {
    table 'start end' '1 50' >segments.tsv
    labels a:50 >rows.tsv
    table 'annotator index' '1 NaN' >changes.tsv
    table index NaN >bare.tsv
    for truth in rows changes bare segments; do
        tvseg-score -s segments.tsv $truth.tsv >out
        same "$(tail -n +2 out | cut -f 2- | xargs)" '1 1 1 1 1 1 1 1 0'
    done
}

@test "score: a flat series against a truth of no change" {
    table index NaN >truth.tsv
    tvseg-fit "$CASES/flat.tsv" | tvseg-score truth.tsv >out
    same "$(scored 'f1 covering rand ari hausdorff' out)" '1 1 1 1 0'
}

@test "score: the three forms of one truth agree" {
    table 'start end' '1 12' '13 20' '21 37' '38 60' >segments.tsv
    labels a:10 b:20 c:30 >rows.tsv
    table 'start end' '31 60' '1 10' '11 30' >spans.tsv
    table index 30 10 10 60 >changes.tsv
    tvseg-score -s segments.tsv rows.tsv >out
    near "$(scored 'precision recall f1 hausdorff' out)" '0.5 0.666667 0.571429 10' 1e-6
    tvseg-score -s segments.tsv spans.tsv | cmp - out
    tvseg-score -s segments.tsv changes.tsv | cmp - out
    same "$(tvseg-score --margin 7 -s segments.tsv rows.tsv | values recall)" 1
}

@test "score: one found change answers for one true change" {
    table index 20 22 >truth.tsv
    table 'start end' '1 21' '22 40' | tvseg-score truth.tsv >out
    near "$(scored 'precision recall' out)" '1 0.666667' 1e-6
}

@test "score: crowded changes are paired as well as they can be" {
    table index 28 33 >truth.tsv
    table 'start end' '1 24' '25 30' '31 60' | tvseg-score truth.tsv >out
    same "$(scored 'f1 precision recall' out)" '1 1 1'
}

@test "score: precision is against all annotators, recall the mean over them" {
    table 'series annotator index' 'x ann 10' 'other ann 3' 'x bob 30' 'x bob 45' 'x cy NaN' >truth.tsv
    table 'series start end' 'x 1 10' 'x 11 30' 'x 31 60' | tvseg-score truth.tsv >out
    near "$(scored 'precision recall hausdorff' out)" '1 0.888889 33.333333' 1e-5
}

@test "score: rows without a label don't count" {
    labels NA:5 a:10 NaN:20 b:10 >truth.tsv
    table 'start end state' '1 3 3' '4 20 1' '21 25 3' '26 45 2' >segments.tsv
    tvseg-score -s segments.tsv truth.tsv >out
    same "$(tail -n +2 out | cut -f 2- | xargs)" '1 1 1 1 1 1 1 1 0'
    table 'start end label' '6 15 a' '36 45 b' >spans.tsv
    tvseg-score -s segments.tsv spans.tsv | cmp - out
}

@test "score: a series with no label at all is named and left out" {
    labels a:5 >one.tsv
    labels NA:5 >two.tsv
    table 'series start end' 'one 1 5' 'two 1 5' >segments.tsv
    refuses 1 'series "two": no row has a label' tvseg-score -s segments.tsv one.tsv two.tsv
    same "$(values series <<<"$output")" one
}

two_series() {
    labels a:10 b:10 >one.tsv
    labels b:10 a:20 >two.tsv
    table 'series lambda start end state' 'one 9 1 20 1' 'one 3 1 10 1' 'one 3 11 20 2' \
        'two 9 1 10 1' 'two 9 11 30 2' 'two 3 1 12 1' 'two 3 13 30 2' >segments.tsv
}

@test "score: --best keeps each series' best lambda, and --keep its segments" {
    two_series
    for metric in accuracy hausdorff; do
        tvseg-score --best $metric --keep kept.tsv -s segments.tsv one.tsv two.tsv >out
        same "$(scored 'series lambda accuracy' out)" 'one two 3 9 1 1'
        same "$(scored 'lambda end' kept.tsv)" '3 3 9 9 10 20 10 30'
    done
    same "$(tvseg-score --pooled -s kept.tsv one.tsv two.tsv | values accuracy)" 0.6
    refuses 2 '--keep needs --best' tvseg-score --keep kept.tsv -s segments.tsv one.tsv
}

@test "score: --pooled has one matching for all series at each lambda" {
    two_series
    tvseg-score --pooled -s segments.tsv one.tsv two.tsv >out
    near "$(scored 'lambda accuracy recall' out)" '9 3 0.8 0.56 0.75 1' 1e-9
    tvseg-score --pooled --best f1 -s segments.tsv one.tsv two.tsv >out
    same "$(scored 'series lambda' out)" 'all 3'
}

@test "score: --confusion counts the rows that labels and states share" {
    labels on:10 off:10 | sed 1s/label/mode/ >truth.tsv
    table 'start end state' '1 12 5' '13 20 7' | tvseg-score --label mode --confusion truth.tsv >out
    same "$(cut -f 2- out | xargs)" 'label state rows matched on 5 10 1 off 5 2 0 off 7 8 1'
}

@test "score: a truth that doesn't fit is refused" {
    table 'series start end' 'x 1 10' >segments.tsv
    labels a:12 >long.tsv
    refuses 1 'long.tsv:13: series "long" has 12 rows here, but 10' tvseg-score -s segments.tsv long.tsv
    labels a:10 >y.tsv
    refuses 1 'segments.tsv:2: series "x" is not in the data' tvseg-score -s segments.tsv long.tsv y.tsv
    table index 4 11 >truth.tsv
    refuses 1 'truth.tsv:3: index 11 is beyond' tvseg-score -s segments.tsv truth.tsv
    table index 2.5 >truth.tsv
    refuses 1 'truth.tsv:2: column "index": "2.5"' tvseg-score -s segments.tsv truth.tsv
    table 'start end' '1 6' '5 10' >truth.tsv
    refuses 1 'truth.tsv:3: the segment overlaps' tvseg-score -s segments.tsv truth.tsv
    (echo index && seq 0 9) >truth.tsv
    refuses 1 'lists every row' tvseg-score -s segments.tsv truth.tsv
    refuses 1 'no truth here' tvseg-score -s segments.tsv "$SAMPLES/nile.tsv"
    refuses 2 '"label"' tvseg-score --label lable -s segments.tsv y.tsv
    refuses 2 "name the data's file" tvseg-score <segments.tsv
}

@test "score: TCPD's published scores for predicting no change" {
    needs_data
    for file in "$TVSEG_DATA"/tcpd/series/*.tsv; do
        table "$(basename "$file" .tsv) 1 $(($(wc -l <"$file") - 1))"
    done | cat <(table 'series start end') - | tvseg-score "$TVSEG_DATA/tcpd/annotations.tsv" >out
    same "$(awk -F'\t' '
        NR == FNR { ours[$1, "cover"] = $6; ours[$1, "f1"] = $7; next }
        $2 == "default" && $4 == "zero" { agree += (ours[$1, $3] - $5) ^ 2 < 1e-12 }
        END { print agree }' out "$TVSEG_DATA/tcpd/published.tsv")" 64
}
