#!/bin/sh
# corpus.sh [SET...]: tvseg-fit FILE | tvseg-cluster, with no options, on each labelled set of
# $TVSEG_DATA, beside the best published scores; then false alarms on shuffled real series, and how
# steady the changes are.  The sets "shuffled" and "steady" pick those two.  Each set's worst series
# is plotted in $TVSEG_BUILD/corpus.
set -eu

data=${TVSEG_DATA:?set it to the folder of public data sets}
plots=${TVSEG_BUILD:?}/corpus
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$plots"

files_of() { # SET
    if [ "$1" = tcpd ]; then ls "$data"/tcpd/series/*.tsv; else ls "$data/$1"/*.tsv; fi
}

pick() { # NAME...: those columns of the table on standard input, without its header
    awk -F'\t' -v OFS='\t' -v names="$*" '
        NR == 1 { n = split(names, name, " "); for (i = 1; i <= NF; i++) at[$i] = i; next }
        { for (i = 1; i <= n; i++) printf "%s%s", $at[name[i]], i < n ? OFS : ORS }'
}

score_file() { # SET FILE
    truth=$2
    [ "$1" != tcpd ] || truth=$data/tcpd/annotations.tsv
    tvseg-fit -q "$2" >"$work/segments"
    tvseg-cluster -q "$work/segments" >"$work/states"
    printf '%s\t%s\t%s\t%s\n' "$2" "$(($(wc -l <"$work/segments") - 2))" \
        "$(tvseg-score -q -s "$work/segments" "$truth" | pick f1 covering)" \
        "$(tvseg-score -q -s "$work/states" "$truth" | pick covering ami ari)"
}

# The best method's mean, over the series that are here.
published() { # SET COLUMN
    awk -F'\t' -v set="$1" -v column="$2" '
        $1 == set && $column != "NaN" { sum[$3] += $column; count[$3]++ }
        END {
            for (method in sum) if (sum[method] / count[method] > best) best = sum[method] / count[method]
            printf best ? "%.3f" : "NaN", best
        }' "$data/published.tsv"
}

score_set() { # SET
    files_of "$1" | while read -r file; do score_file "$1" "$file"; done >"$work/scores"
    awk -F'\t' -v set="$1" -v published="$(published "$1" 4)\t$(published "$1" 5)" '
        { for (i = 2; i <= NF; i++) sum[i] += $i }
        END {
            printf "%s\t%d\t%.1f", set, NR, sum[2] / NR
            for (i = 3; i <= 7; i++) printf "\t%.3f", sum[i] / NR
            print "\t" published
        }' "$work/scores"
    worst=$(sort -k5,5g "$work/scores" | head -n 1 | cut -f 1)
    tvseg-fit -q "$worst" | tvseg-cluster -q | tvseg-plot -q "$worst" >"$plots/$1.svg"
}

# Each measured column of each file, shuffled so many times, as the series of one table.
shuffles() { # TIMES FILE...
    times=$1
    shift
    awk -F'\t' -v times="$times" '
        function emit(    c, r, i, j, swap) {
            for (c in size) for (r = 1; r <= times; r++) {
                for (i = size[c]; i >= 1; i--) {
                    j = 1 + int(i * (seed = seed * 16807 % 2147483647) / 2147483647)
                    swap = value[c, j]; value[c, j] = value[c, i]; value[c, i] = swap
                    print file "_" c "_" r "\t" swap
                }
            }
            split("", size)
        }
        BEGIN { seed = 1; print "series\ty" }
        FNR == 1 { emit(); file++; split($0, name); next }
        { for (c = 1; c <= NF; c++) if (name[c] !~ /^(time|date|label)$/ && $c != "NaN") value[c, ++size[c]] = $c }
        END { emit() }' "$@"
}

shuffled() {
    printf '\nshuffled\tseries\tauto\trobust\tkernel\n'
    for pair in nab:10 rtt:6 ci:20 skab:3; do
        shuffles "${pair#*:}" "$data/${pair%:*}"/*.tsv >"$work/shuffled"
        for model in auto robust kernel; do
            tvseg-fit -q -m "$model" "$work/shuffled" | pick segment |
                awk '{ count[$1]++ } END { print count[1]; printf "%.1f\n", 100 * count[2] / count[1] }'
        done | awk -v set="${pair%:*}" 'NR == 1 { printf "%s\t%s", set, $1 } NR % 2 == 0 { printf "\t%s", $1 } END { print "" }'
    done
}

# The measured columns of a file, altered in one way.
altered() { # same|cut|far|copy|factor FILE
    awk -F'\t' -v OFS='\t' -v way="$1" '
        NR == 1 { for (c = 1; c <= NF; c++) if ($c !~ /^(time|date|label)$/) { column[++n] = c; name[n] = $c }; next }
        { for (c = 1; c <= n; c++) { v = value[NR - 1, c] = $column[c]; if (v != "NaN" && v * v > most[c]) most[c] = v * v } }
        function write(row, rise,    c, v, line) {
            for (c = 1; c <= n + (way == "copy"); c++) {
                v = row ? value[row, c > n ? 1 : c] : c > n ? "copy" : name[c]
                if (row && v != "NaN" && (rise || way == "factor"))
                    v = sprintf("%.15g", rise ? v + rise * sqrt(most[c]) : v * 1.609344)
                line = line (c > 1 ? OFS : "") v
            }
            print line
        }
        END {
            rows = NR - 1
            for (row = 0; row <= rows - (way == "cut" ? 1 + int(rows / 100) : 0); row++) write(row, 0)
            for (row = rows - 4 - int(rows / 20); way == "far" && row <= rows; row++) write(row, 5)
        }' "$2"
}

# After a cut or a far level, nine changes in ten must stay within 5 rows; after the others, all must
# stay where they were.
steady() {
    printf '\nsteady\tseries\tcut\tfar\tcopy\tfactor\n'
    for set in nab rtt skab tcpd; do
        files_of "$set" | while read -r file; do
            for way in same cut far copy factor; do
                altered "$way" "$file" | tvseg-fit -q | pick end | tr '\n' ' '
                echo
            done
        done | awk -v set="$set" '
            NR % 5 == 1 { n = split($0, first); same = $0; series++; next }
            NR % 5 == 4 || NR % 5 == 0 { held[NR % 5] += $0 == same; next }
            {
                sought = kept = 0
                for (i = 1; i < n && first[i] < $NF - 5; i++) {
                    sought++
                    for (j = 1; j < NF; j++) if ($j - first[i] <= 5 && first[i] - $j <= 5) { kept++; break }
                }
                held[NR % 5] += kept >= 0.9 * sought
            }
            END { printf "%s\t%d\t%d\t%d\t%d\t%d\n", set, series, held[2], held[3], held[4], held[0] }'
    done
}

[ $# -gt 0 ] || set -- tcpd rtt skab tssb utsa mocap86 mocap6 hasc shuffled steady
printf 'set\tseries\tchanges\tf1\tcovering\tstates_covering\tami\tari\tbest_covering\tbest_ami\n'
for set; do
    case $set in
    shuffled | steady) "$set" ;;
    *) score_set "$set" ;;
    esac
done
