# Loaded by every Bats file.  A test runs in an empty folder of its own, with the tools on PATH.
# shellcheck disable=SC2034,SC2154 # the tests read these variables, and Bats sets the others

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
SAMPLES=$ROOT/data
CASES=$ROOT/test/cases
REFERENCE=$ROOT/test/reference
PATH=${TVSEG_BUILD:-$ROOT/build}/bin:$PATH

# Functions for awk programs that set `seed`.  The generator is Park and Miller's, so that every
# awk draws the same.  A number in $TVSEG_SEED gives other draws.
AWK_RANDOM='
    function uniform() {
        if (!drawn++) seed += 1000003 * ENVIRON["TVSEG_SEED"]
        return (seed = seed * 16807 % 2147483647) / 2147483647
    }
    function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# Skips the test without the public data sets.
needs_data() {
    [ -d "${TVSEG_DATA:-}" ] || skip "TVSEG_DATA is not set"
}

# Skips, under a sanitizer, a long test of accuracy whose code the shorter tests also run.
long_test() {
    [ -z "${TVSEG_SANITIZER:-}" ] || skip "too slow under the sanitizers"
}

# table HEADER ROW...: a table whose cells are typed with spaces between them.
table() {
    printf '%s\n' "$@" | tr ' ' '\t'
}

# series ROWS EXPRESSION: a column y, of the row t (from 0), Gaussian noise e and a random walk w.
series() {
    awk -v rows="$1" "$AWK_RANDOM"'
        BEGIN {
            seed = 20261224
            print "y"
            for (t = 0; t < rows; t++) {
                e = normal()
                w += normal()
                print ('"$2"')
            }
        }'
}

# values NAME [FILE]: a column of a table, on one line.
values() {
    awk -F'\t' -v name="$1" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i; if (!c) exit 1; next }
        { printf "%s%s", (NR > 2 ? " " : ""), $c }
        END { print (c ? "" : "no column " name) }' "${2:--}"
}

# same ACTUAL EXPECTED
same() {
    [ "$1" = "$2" ] || { printf 'got:      %s\nexpected: %s\n' "$1" "$2" && false; }
}

# near ACTUAL EXPECTED TOLERANCE: two lists of numbers agree.
near() {
    awk -v a="$1" -v b="$2" -v tolerance="$3" 'BEGIN {
        n = split(a, x, " ")
        if (n == 0 || n != split(b, y, " ")) exit 1
        for (i = 1; i <= n; i++)
            if (x[i] !~ /^-?[0-9.]/ || x[i] - y[i] > tolerance || y[i] - x[i] > tolerance) exit 1
    }' || same "$1" "$2, within $3"
}

# at_least A B: the number A is no less than B.
at_least() {
    awk -v a="$1" -v b="$2" 'BEGIN { exit !(a ~ /^-?[0-9.]/ && b ~ /^-?[0-9.]/ && a + 0 >= b + 0) }' ||
        same "$1" "at least $2"
}

# holds_cases FOLDER COUNT: each of the COUNT rows of its cases.tsv gives its ends, in the file
# N.segments for row N.
holds_cases() {
    local count=0 file options ends within kind arguments
    while IFS='|' read -r file options ends within kind; do
        echo "$file $options: $kind"
        read -ra arguments <<<"$options"
        count=$((count + 1))
        tvseg-fit "${arguments[@]}" "$1/$file" >"$count.segments"
        near "$(values end "$count.segments")" "${ends//,/ }" "$within"
    done < <(tail -n +2 "$1/cases.tsv" | tr '\t' '|')
    same "$count" "$2"
}

# edit_model FILE PROGRAM: writes edited.model, by that awk program, with its checksum waived.
edit_model() {
    awk -F'\t' -v OFS='\t' "$2"' $1 == "checksum" { $5 = "unchecked" } 1' "$1" >edited.model
}

# refuses CODE TEXT COMMAND...: it exits with CODE, and says TEXT on stderr.
refuses() {
    run --separate-stderr "${@:3}"
    same "exit $status" "exit $1" && { [[ $stderr == *"$2"* ]] || same "$stderr" "... $2 ..."; }
}
