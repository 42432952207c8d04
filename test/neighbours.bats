#!/usr/bin/env bats
# Our tables load in R, pandas, Miller and datamash with no option but the separator, and theirs
# load in ours.

load common

# A table whose series have a quote, a space, a hash and a tab in their names.
awkward_table() {
    for name in '5" disk' 'a b' '#3' $'tab\there'; do
        tvseg-fit --evidence --name "$name" <"$SAMPLES/nile.tsv"
    done | awk 'NR == 1 || !/^series/' >table.tsv
}

needs() {
    "$@" >/dev/null 2>&1 || skip "$1 is absent"
}

@test "R" {
    needs Rscript --version
    awkward_table
    # shellcheck disable=SC2016 # the dollars are R's
    same "$(Rscript -e 't <- read.delim("table.tsv"); cat(nrow(t), sum(t$end), t$series[1], is.numeric(t$p_value))
        n <- read.delim(commandArgs(TRUE)); write.csv(n, "a.csv"); write.csv2(n / 10, "b.csv")
        write.table(n, "c.txt"); write.table(t, "back.tsv", sep = "\t", qmethod = "double")' "$SAMPLES/nile.tsv")" \
        '8 512 5" disk TRUE'
    for file in a.csv b.csv c.txt; do same "$(tvseg-fit $file | values end)" "28 100"; done
    same "$(tvseg-cluster -k 2 back.tsv | values state)" "1 2 1 2 1 2 1 2"
}

@test "pandas" {
    needs /usr/bin/python3 -c 'import pandas'
    awkward_table
    same "$(/usr/bin/python3 -c 'import pandas, sys
t = pandas.read_csv("table.tsv", sep="\t"); print(len(t), t.end.sum(), t.series[0], t.p_value.dtype)
pandas.read_csv(sys.argv[1], sep="\t").to_csv("a.csv"); t.to_csv("back.csv")' "$SAMPLES/nile.tsv")" \
        '8 512 5" disk float64'
    same "$(tvseg-fit a.csv | values end)" "28 100"
    same "$(tvseg-cluster -k 2 back.csv | values state)" "1 2 1 2 1 2 1 2"
}

@test "Miller" {
    needs mlr --version
    awkward_table
    same "$(mlr --tsv stats1 -a count,sum -f end table.tsv | tail -n 1)" $'8\t512'
    for format in --ocsv --opprint; do
        same "$(mlr --itsv $format cat "$SAMPLES/nile.tsv" | tvseg-fit | values end)" "28 100"
    done
}

@test "datamash" {
    needs datamash --version
    awkward_table
    same "$(datamash --header-in count end sum end <table.tsv)" $'8\t512'
    same "$(datamash -H -g year mean flow <"$SAMPLES/nile.tsv" | tvseg-fit -t 1 | values end)" "28 100"
}
