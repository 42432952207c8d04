#!/usr/bin/env bats
# Output is the same for any number of threads.  `make sanitize-threads` runs this file.

load common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    awk 'BEGIN { srand(1); print "y"; for (t = 0; t < 300000; t++) print int(t / 700) % 3 + rand() }' >long.tsv
    awk 'BEGIN { srand(2); print "series\ty"
        for (t = 0; t < 120000; t++) print "s" int(t / 200) "\t" int(t / 100) % 2 + rand() }' >many.tsv
    head -n 3000 long.tsv >short.tsv
    tvseg-fit -j 1 long.tsv | tvseg-cluster -j 1 >states.tsv
}

alike() { # COMMAND...
    cd "$BATS_FILE_TMPDIR" || return
    "$@" -j 1 >one
    "$@" -j 3 >three
    [ -s one ] && cmp one three
}

@test "one long series" {
    alike tvseg-fit long.tsv
    alike tvseg-fit -m lsq --evidence long.tsv
    alike tvseg-fit --penalty 20 long.tsv
    alike tvseg-fit -l 100 --rows long.tsv
}

@test "a rhythm" {
    awk -v kind=mirror -v rows=30 -v runs=1 -f "$ROOT/test/bench/rhythms.awk" >"$BATS_FILE_TMPDIR/rhythm.tsv"
    alike tvseg-fit --evidence rhythm.tsv
}

@test "many series" {
    alike tvseg-fit many.tsv
    alike tvseg-fit --path 2 --path-ratio 0.5 many.tsv
}

@test "ADMM and cross-validation" {
    alike tvseg-fit -m lsq -l 20 --solver admm short.tsv
    alike tvseg-fit -m lsq -l cv short.tsv
}

@test "large blocks" {
    awk 'BEGIN { srand(3); for (t = 0; t < 120; t++) for (j = 1; j <= 8; j++)
        printf "%f%s", rand() + (t > 60), j < 8 ? "\t" : "\n" }' | tvseg-ar-embed >"$BATS_FILE_TMPDIR/wide.tsv"
    cp "$BATS_FILE_TMPDIR"/wide{,2}.tsv
    alike tvseg-fit -l 10 wide.tsv wide2.tsv
}

@test "one wide series" {
    awk 'BEGIN { srand(4); for (t = 0; t < 90; t++) for (j = 1; j <= 26; j++)
        printf "%f%s", rand() + (t > 45) / 4, j < 26 ? "\t" : "\n" }' >"$BATS_FILE_TMPDIR/wider.tsv"
    alike tvseg-fit -l 14 --tol 0.5 --digits 17 wider.tsv
    alike tvseg-fit -m lsq -l 3 --tie 7:1 --digits 17 wider.tsv
}

@test "states and models" {
    alike tvseg-cluster -k 3 states.tsv
    alike tvseg-model -s states.tsv long.tsv
    mv one long.model
    alike tvseg-decode long.model many.tsv
}
