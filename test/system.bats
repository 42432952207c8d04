#!/usr/bin/env bats
# Other builds of OpenBLAS, and limits on address space.

load common

setup_file() {
    [ -z "${TVSEG_SANITIZER:-}" ] || return 0
    cd "$BATS_FILE_TMPDIR" || return
    awk "$AWK_RANDOM"' BEGIN { seed = 3; printf "series"; for (j = 0; j < 8; j++) printf "\tc%d", j
        for (t = 0; t < 12 * 60; t++) {
            printf "\ns%d", t / 60
            for (j = 0; j < 8; j++) printf "\t%f", uniform() + (t % 60 > 30)
        } }' | tvseg-ar-embed -p 3 >wide.tsv
    fit_wide -j 1 >expected
}

setup() {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "the sanitizers map terabytes, and replace malloc"
    cd "$BATS_TEST_TMPDIR" || return
}

# Its blocks are large enough for OpenBLAS.
fit_wide() {
    timeout 60 tvseg-fit -l 10 --tol 0.1 --digits 17 "$@" "$BATS_FILE_TMPDIR/wide.tsv"
}

# mock NAME THREADING CALLERS: many threads fit as one does, with a stand-in for that OpenBLAS.
mock() {
    [ ! -e "$ROOT/.deps" ] || skip "the libraries are not installed as packages"
    cc -shared -fPIC -D_GNU_SOURCE -I"$ROOT/lib" -o "$1" "$ROOT/test/mock/openblas.c" \
        -Wl,--no-as-needed -lopenblas -ldl
    LD_LIBRARY_PATH=$PWD MOCK_THREADING=$2 MOCK_CALLERS=$3 OMP_NUM_THREADS=8 fit_wide -j 12 >fitted
    cmp fitted "$BATS_FILE_TMPDIR/expected"
    [ -e used ]
}

@test "Fedora's names are found, and the OpenMP build is kept to one thread" {
    mock libopenblaso.so.0 2 12
}

@test "a serial build is used by one thread at a time" {
    mock libopenblasp.so.0 0 1
}

@test "under a limit on address space, few threads have a buffer in OpenBLAS" {
    ulimit -v 4200000
    mock libopenblasp.so.0 1 4
}

@test "many threads fit under a limit that suits one" {
    # One series in twenty has a rhythm, which takes the default much longer than noise does.
    awk -v seed=1 "$AWK_RANDOM"'BEGIN { print "series\ty"
        for (t = 0; t < 600000; t++) print int(t / 200) "\t" (t % 4000 < 200 ? t % 7 : uniform()) }' >many.tsv
    tvseg-fit -j 1 many.tsv >expected
    for threads in 16 1024; do
        (ulimit -v 150000 && tvseg-fit -j $threads many.tsv >fitted)
        cmp fitted expected
    done
}
