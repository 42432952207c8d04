#!/usr/bin/env bats
# --each-column, held to --by on a table that awk has made long.

load common

# Two hosts in turn.  Column b starts late, c has gaps and ends early, and d has no value.
wide() {
    awk 'BEGIN {
        print "time\thost\ta\tb\tc\td\tcommit"
        for (i = 0; i < 240; i++) {
            t = int(i / 2)
            printf "%d\th%d\t%g\t%s\t%s\tNaN\tr%d\n", 1700000000 + 60 * t, i % 2, (t >= 50) * 9 + i * 7 % 5,
                t < 20 ? "NaN" : (t >= 70) * 20 + i * 3 % 7, (t % 10 < 3 || t > 100) ? "NaN" : i * 5 % 11, t
        }
    }'
}

long() {
    wide | awk -F'\t' -v OFS='\t' '
        NR == 1 { split($0, name); print "time", "host", "column", "value", "commit"; next }
        { for (j = 3; j <= 6; j++) {
            key = $2 name[j]
            if ($j != "NaN") seen[key] = 1
            if (seen[key]) held[key] = held[key] $1 OFS $2 OFS name[j] OFS $j OFS $7 "\n"
            if ($j != "NaN") { printf "%s", held[key]; held[key] = "" }
        } }'
}

@test "tvseg-fit makes a series of each column, from its first value to its last" {
    wide >wide.tsv
    long >long.tsv
    tvseg-fit -q --each-column --by host wide.tsv >segments.tsv
    same "$(sort segments.tsv)" "$(tvseg-fit -q --by host,column long.tsv | sort)"
    same "$(head -n 1 segments.tsv | cut -f 1-3,10)" $'series\thost\tcolumn\tmean_value'
    same "$(awk '$1 == "h0/b" { print $5, $6, $8 }' segments.tsv)" $'1 50 1700001200\n51 100 1700004200'
}

@test "tools that stream see the same rows" {
    wide >wide.tsv
    long >long.tsv
    tvseg-fit -q --each-column --by host wide.tsv >segments.tsv
    same "$(tvseg-label --each-column --by host wide.tsv <segments.tsv)" \
        "$(tvseg-label --by host,column long.tsv <segments.tsv)"
    same "$(tvseg-diff -q --each-column --by host wide.tsv)" "$(tvseg-diff -q --by host,column long.tsv)"
}

@test "a table that is long already stays so, and lags follow their columns" {
    wide | awk '$2 != "h1"' | cut -f 1,3,4 >wide.tsv
    same "$(tvseg-ar-embed --each-column -p 2 wide.tsv | tvseg-fit -q --each-column)" \
        "$(tvseg-ar-embed -p 2 wide.tsv | tvseg-fit -q --each-column)"
    tvseg-ar-embed -p 2 wide.tsv | tvseg-fit -q --each-column | head -n 1 | grep -q value_lag2
    tvseg-ar-embed -c a wide.tsv >lagged.tsv
    run -2 tvseg-fit --each-column lagged.tsv
    [[ $output == *'the same lags'* ]]
}

@test "-y chooses the columns, and other options' columns are shared" {
    wide >wide.tsv
    same "$(tvseg-fit -q --each-column --by host -y b -n 1 wide.tsv | cut -f 1)" $'series\nh0/b\nh1/b'
    same "$(tvseg-fit -q --each-column --by host -w a -n 1 wide.tsv | cut -f 3 | sort -u)" $'b\nc\ncolumn'
    run -2 tvseg-fit --each-column -x 4 -y a,c wide.tsv
    [[ $output == *'by name'* ]]
    run -2 tvseg-fit --each-column --degrees a wide.tsv
    [[ $output == *'--degrees value'* ]]
}

@test "several files, classes, and a model" {
    printf 'p,q\nx,y\nx,y\nz,x\nz,x\n' | tee one.csv >two.csv
    same "$(tvseg-fit --each-column -y p,q -m softmax -n 1 one.csv two.csv | cut -f 1)" \
        $'series\none/p\none/q\ntwo/p\ntwo/q'
    wide | awk '$2 != "h1"' | cut -f 1,3,4 | tee one.tsv >two.tsv
    tvseg-fit --each-column one.tsv two.tsv | tvseg-cluster -k 3 >states.tsv
    same "$(tvseg-label --each-column one.tsv two.tsv <states.tsv | wc -l)" 441
    tvseg-model --each-column one.tsv two.tsv <states.tsv >model
    same "$(tvseg-decode --each-column model one.tsv | cut -f 1 | uniq)" $'series\na\nb'
}

@test "a fault names the column that it is in, and its line" {
    wide | awk 'NR == 200 { $4 = "1x" } 1' OFS='\t' >bad.tsv
    for tool in tvseg-fit tvseg-diff; do
        run -1 "$tool" --each-column bad.tsv
        [[ $output == *'bad.tsv:200: column "b": "1x" is not a number'* ]]
    done
    printf 'column\ta\nx\t1\ny\t2\n' >clash.tsv
    run -2 tvseg-fit --each-column clash.tsv
    [[ $output == *'has one already'* ]]
}

@test "a filter holds only so many rows of a column that has stopped" {
    awk 'BEGIN { print "a\tb\n1\t1"; for (i = 0; i < 70000; i++) print i % 7 "\tNaN" }' >long.tsv
    same "$(tvseg-diff --each-column long.tsv | grep -c ^b)" 65538
}
