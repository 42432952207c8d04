#!/usr/bin/env bats
# Kinds of input that users of other segmenters have reported.  cases/README.md describes them.

load common

@test "each row of cases.tsv gives its ends, and finite numbers" {
    holds_cases "$CASES" 18
    # What follows the model's name is the signature of a shape, which these don't have.
    same "$(sed 's/\tgaussian\t.*//' ./*.segments | grep -ciE 'inf|nan')" 0
}

@test "missing years don't shift the date, and the year is not segmented" {
    tvseg-fit "$CASES/years.tsv" >segments
    same "$(values end_time segments) $(values start_time segments)" "1993 2020 1961 1994"
    same "$(grep -c mean_year segments)" 0
}

@test "a note counts the missing values, unless -q" {
    tvseg-fit "$CASES/gaps.tsv" 2>&1 >/dev/null | grep '43 values were missing'
    same "$(tvseg-fit -q "$CASES/gaps.tsv" 2>&1 >/dev/null)" ""
}

@test "tiny means are not printed as 0" {
    near "$(tvseg-fit -y tiny "$CASES/units.tsv" | values mean_tiny | cut -d' ' -f2)" 5e-9 5e-10
}

@test "six rows, two, one and none" {
    same "$(tvseg-fit -n 2 "$CASES/six.tsv" | values mean_value)" "2 9"
    same "$(head -n 3 "$CASES/six.tsv" | tvseg-fit | values end)" 2
    same "$(head -n 2 "$CASES/six.tsv" | tvseg-fit | values end)" 1
    head -n 1 "$CASES/six.tsv" >header.tsv
    refuses 1 "no rows" tvseg-fit header.tsv
}

@test "an impossible request states the most that is possible" {
    refuses 1 "at most 4 segments" tvseg-fit -m lsq -n 5 --min-length 1 "$CASES/four.tsv"
    refuses 1 "at most 2 segments" tvseg-fit -m lsq -n 3 --min-length 2 "$CASES/four.tsv"
}

@test "a file without its header gives the same ends" {
    same "$(tail -n +2 "$CASES/step.tsv" | tvseg-fit | values end)" "23 60"
}

@test "levels that repeat exactly are two states, even if four are asked for" {
    tvseg-fit "$CASES/levels.tsv" >segments
    same "$(tvseg-cluster <segments | values state)" "1 2 1 2 1"
    tvseg-cluster -k 4 <segments >states 2>warning
    same "$(values state states)" "1 2 1 2 1"
    [ -s warning ]
}

@test "a flat series is one state, and scores fully against no change" {
    tvseg-fit "$CASES/flat.tsv" >segments
    same "$(tvseg-cluster <segments | values state)" 1
    printf 'index\nNaN\n' >truth.tsv
    tvseg-score truth.tsv <segments >scores
    same "$(for metric in f1 covering rand ari hausdorff; do values $metric scores; done | xargs)" "1 1 1 1 0"
}
