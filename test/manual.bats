#!/usr/bin/env bats
# The manual, held to the tools.

load common

# Options as "-k --states" or "--merge", sorted.
in_help() { # TOOL own|common
    "$1" --help | awk -v part="$2" '
        /^Common options/ { common = 1 }
        (part == "common") == common && /^  +-/ { print $1 ~ /,$/ ? substr($1, 1, 2) " " $2 : $1 }
    ' common=0 | sort -u
}

in_page() {
    awk '$1 == ".It" && $2 == "Fl" { print $4 == "," ? "-" $3 " -" $6 : "-" $3 }' "$1" | sort -u
}

tools() {
    basename -s .c "$ROOT"/cmd/*.c
}

@test "every example in the manual and the README runs, and shows its real output" {
    for page in "$ROOT"/man/* "$ROOT/README.md"; do
        for program in jq mlr parallel; do
            if grep -q "^\$ $program " "$page" && ! command -v $program >/dev/null; then continue 2; fi
        done
        cp -r "$SAMPLES" "${page##*/}"
        (cd "${page##*/}" && "$ROOT/test/examples" "$page") || failed=true
    done
    [ -z "${failed:-}" ]
}

@test "the README's picture is what its command draws" {
    cp "$SAMPLES/waves.tsv" .
    sh -c "$(sed -n 's/^\$ \(.* >waves\.svg\)$/\1/p' "$ROOT/README.md")"
    cmp waves.svg "$SAMPLES/waves.svg"
}

@test "an example with the wrong output is caught" {
    printf '.Bd -literal\n$ echo 1 |\n  cat\n2\n.Ed\n' >page.1
    run -1 "$ROOT/test/examples" page.1
    [[ $output == *'> 1'* ]]
}

@test "each tool's page has examples, and the options of its --help" {
    for tool in $(tools); do
        grep -q '^\$ ' "$ROOT/man/$tool.1"
        same "$tool: $(in_page "$ROOT/man/$tool.1")" "$tool: $(in_help "$tool" own)"
    done
}

@test "tvseg(7) has the common options" {
    same "$(in_page "$ROOT/man/tvseg.7")" "$(for tool in $(tools); do in_help "$tool" common; done | sort -u)"
}

@test "tvseg(7) names every page, and every page that is named exists" {
    same "$(grep -ho 'Xr tvseg[a-z-]* [157]' "$ROOT"/man/* | awk '{ print $2 "." $3 }' | sort -u)" \
        "$(basename -a "$ROOT"/man/* | sort)"
    for page in $(basename -a "$ROOT"/man/*); do
        [ "$page" = tvseg.7 ] || grep -q "Xr ${page%.*} ${page##*.}" "$ROOT/man/tvseg.7"
    done
}

@test "--help fits 80 columns" {
    for tool in $(tools); do
        same "$("$tool" --help | awk 'length > 80')" ""
    done
}
