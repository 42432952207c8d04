#!/usr/bin/env bats
# A script written against the release keeps working.

load common

RELEASE=$ROOT/test/release

# options TOOL PROGRAM: runs an awk program on the tool's lines of options.tsv.
options() {
    awk -F'\t' -v tool="$1" '$1 != tool { next } '"$2" "$RELEASE/options.tsv"
}

tools() {
    tail -n +2 "$RELEASE/options.tsv" | cut -f 1 | uniq
}

# shellcheck disable=SC2016,SC2046 # awk prints the words of the call
@test "every released option that takes a value still takes it" {
    for tool in $(tools); do
        "$tool" $(options "$tool" '$4 != "." {
            for (i = split($4, values, " "); i > 0; i--) print $2 "=" values[i], ($3 == "." ? "" : $3 " " values[i])
        }') -q --version >version
        [[ $(<version) == "$tool "* ]]
    done
}

# shellcheck disable=SC2016,SC2046 # likewise
@test "every released flag is still one, and every letter means the same" {
    for tool in $(tools); do
        # A flag that had come to take a value would swallow the -o, and --bad would be refused.
        for flag in $(options "$tool" '$4 == "." { print $2 }'); do echo "$flag -o --bad"; done >flags
        "$tool" $(<flags) -q >help
        options "$tool" '$3 != "." { print $3 ", " $2 }' >letters
        same "$(grep -oE -- '-., --[a-z-]+' help | grep -vxFf - letters)" ""
    done
}

@test "every released column is still written, in its place" {
    cp -r "$SAMPLES"/*.tsv "$ROOT"/test/formats/* .
    set -o pipefail
    while IFS=$'\t' read -r call released; do
        eval "{ $call; }" </dev/null >output
        IFS= read -r header <output
        [[ $header$'\t' == "$released"$'\t'* ]] || same "$call: $header" "$call: $released ..."
    done <"$RELEASE/headers.txt"
}
