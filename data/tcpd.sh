#!/bin/sh
# tvseg-fit's defaults on the Turing Change Point Dataset, beside the published methods' defaults.
#
#     TVSEG_DATA=... tcpd.sh           mean F1 and covering of each method, best F1 first
#     TVSEG_DATA=... tcpd.sh series    tvseg-fit's scores on each series
#
# Some methods cannot read every series, so each has two pairs of means: over the series that it
# scored, and over those that all methods scored.
set -eu

tcpd=${TVSEG_DATA:?set it to the folder that holds tcpd/}/tcpd

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for series in "$tcpd"/series/*.tsv; do
    tvseg-fit -q "$series" >"$work/segments"
    tvseg-score -q -s "$work/segments" "$tcpd/annotations.tsv"
done >"$work/all"

awk -F'\t' -v OFS='\t' '
    NR == 1 { for (i = 1; i <= NF; i++) column[$i] = i }
    NR == 1 || $1 != "series" { print $1, $column["f1"], $column["covering"] }
' "$work/all" >"$work/scores"

if [ "${1:-}" = series ]; then
    cat "$work/scores"
    exit
fi

printf 'method\tseries\tf1\tcovering\tshared\tshared_f1\tshared_covering\n'
awk -F'\t' '
    FNR == 1 { next }
    NR == FNR {
        names[$1]; methods["tvseg-fit"]
        score["tvseg-fit", $1, "f1"] = $2; score["tvseg-fit", $1, "cover"] = $3
        next
    }
    $2 == "default" && $5 != "NaN" { methods[$4]; score[$4, $1, $3] = $5 }
    function means(method, only_shared,    name, count, f1, covering) {
        for (name in names)
            if ((method, name, "f1") in score && !(only_shared && name in skipped)) {
                count++; f1 += score[method, name, "f1"]; covering += score[method, name, "cover"]
            }
        return sprintf("%d\t%.3f\t%.3f", count, f1 / count, covering / count)
    }
    END {
        for (method in methods)
            for (name in names)
                if (!((method, name, "f1") in score))
                    skipped[name]
        for (method in methods)
            print method "\t" means(method, 0) "\t" means(method, 1)
    }
' "$work/scores" "$tcpd/published.tsv" | LC_ALL=C sort -k3,3nr
