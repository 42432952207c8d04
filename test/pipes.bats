#!/usr/bin/env bats
# What one tool writes, the next reads; and what a name may not do on its way.

load common

# named NAME: in.csv is the pump, with a first column of that name and another.
named() {
    awk -v name="$1" 'NR == 1 { print "\"" name "\",b" } NR > 1 { print $c "," NR % 7 } NR == 1 {
        for (c = 1; $c != "pressure"; c++) continue }' "$SAMPLES/pump.tsv" >in.csv
}

@test "a segment table may have more columns than data may" {
    awk "$AWK_RANDOM"'BEGIN { seed = 3
        for (i = 0; i <= 12; i++) for (k = 1; k <= 450; k++)
            printf "%s%s", (i ? int(9 * uniform()) + 50 * (i > 6) : "c" k), (k < 450 ? "\t" : "\n") }' >wide.tsv
    tvseg-fit wide.tsv >segments.tsv
    at_least "$(head -n 1 segments.tsv | wc -w)" 100001
    same "$(tvseg-cluster -k 1 segments.tsv | cut -f 4 | tail -n 1)" 12
}

@test "a segment table may have longer lines than data may" {
    { printf 'series\tstart\tend\t' && head -c 17000000 /dev/zero | tr '\0' x && printf '\nnile\t1\t100\t0\n'; } >segments.tsv
    same "$(tvseg-label -s segments.tsv "$SAMPLES/nile.tsv" | tail -n 1 | cut -f 3)" 1
}

@test "any first name goes through every tool" {
    for name in '#a' '#' '# of hits' '##' '#a: b=c' '#1' 400 Total; do
        echo "$name"
        named "$name"
        tvseg-fit --header -m diagonal in.csv | tvseg-cluster -k 3 | tvseg-model --header in.csv >model
        tvseg-sim -n 50 model >drawn.tsv
        same "$(tvseg-decode model drawn.tsv | tail -n 1 | cut -f 4)" 50
        tvseg-ar-embed --header -c b in.csv | head -n 1 | cut -f 1 >first
        same "$(tvseg-ar-embed --header -c b in.csv | tvseg-diff -c b -q | head -n 1 | cut -f 1)" "$(cat first)"
    done
}

@test "numbers as names outlast tvseg-diff, and a series may look like a comment" {
    same "$(table '400 500' '1 2' '2 4' '4 8' | tvseg-diff --header | tvseg-diff | xargs)" "400 500 NaN NaN NaN NaN 1 2"
    same "$(tvseg-fit --name '# 1' <"$SAMPLES/nile.tsv" | tvseg-cluster | values end)" "28 100"
}

@test "controls of direction reach neither a table, a plot nor a message" {
    local controls=$'\xe2\x80\xae\xe2\x81\xa6\xe2\x80\x8f\xd8\x9c'
    named "a${controls}z"
    mv in.csv "in$controls.csv"
    {
        tvseg-fit -y "a${controls}z" in*.csv | tee segments.tsv
        tvseg-plot -s segments.tsv in*.csv
        LC_ALL=C.UTF-8 tvseg-plot --format text -s segments.tsv in*.csv
        tvseg-fit -y "no$controls" in*.csv || true
    } >all 2>&1
    same "$(grep -cF 'mean_a\u{202E}\u{2066}\u{200F}\u{061C}z' all) $(grep -c '</svg>' all)" "1 1"
    same "$(LC_ALL=C grep -c $'\xe2\x80[\x8f\xae]\\|\xe2\x81\xa6\\|\xd8\x9c' all)" 0
}

@test "a model that was saved with such a control in a name still opens" {
    named $'flow\xe2\x80\x8f'
    same "$(tvseg-decode "$ROOT/test/formats/names/direction.model" in.csv | values state)" "1 2 3 2 1 2 3 1 2"
}
