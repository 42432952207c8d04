#!/bin/sh
# The paper's bee experiment: three dance states from the change of heading, in six sequences.
# Prints the accuracy in % on each sequence, and the mean.
#
#     TVSEG_DATA=... bees.sh [OPTION...]
#
# Options go to tvseg-cluster in the "best lambda" runs: the paper has --space theta --plain.
# "best lambda" is the paper's protocol, which looks at the labels to pick each sequence's lambda.
# The other runs use no labels, and one command line for all sequences.
set -eu

bees=$(cd "${TVSEG_DATA:?set it to the folder that holds bees/}/bees" && pwd)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

tvseg-diff -c angle --wrap rad "$bees"/seq?.tsv >turns.tsv
tvseg-ar-embed -c angle turns.tsv >lagged.tsv

# row NAME [OPTION...]: scores the segments on stdin.
row() {
    name=$1
    shift
    tvseg-score "$@" turns.tsv | awk -F'\t' -v name="$name" '
        NR == 1 { for (i = 1; i <= NF; i++) if ($i == "accuracy") column = i; next }
        { cells = cells sprintf("\t%.1f", 100 * $column); sum += 100 * $column }
        END { printf "%s%s\t%.1f\n", name, cells, sum / (NR - 1) }'
}

# The tables of one sequence, and of the other five.
only() { awk -F'\t' -v name="$1" 'NR == 1 || $1 == name || $NF == name'; }
except() { awk -F'\t' -v name="$1" 'NR == 1 || ($1 != name && $NF != name)'; }

printf 'run\tseq1\tseq2\tseq3\tseq4\tseq5\tseq6\tmean\n'
printf 'published: gaussian, best lambda\t82.2\t83.3\t76.1\t91.1\t93.1\t93.1\t86.5\n'
printf 'published: lsq, best lambda\tNaN\tNaN\tNaN\tNaN\tNaN\tNaN\t68.9\n'

lambdas=$(awk 'BEGIN { for (i = 0; i < 50; i++) printf "%s%.3g", i ? "," : "", 12 / 10 ^ (i / 49) }')
for model in gaussian lsq; do
    tvseg-fit -q -y angle -m "$model" -l "$lambdas" turns.tsv |
        tvseg-cluster -q --each -k 3 "$@" |
        row "$model, best lambda" --best accuracy
done

tvseg-fit -q -y angle -l 3 turns.tsv | tvseg-cluster --each -k 3 | row 'gaussian, lambda 3'
tvseg-fit -q -y angle -l cv lagged.tsv | tvseg-cluster --each -k 3 | row 'AR(1), lambda by cv'
tvseg-fit -q -y angle -l 4 lagged.tsv >segments.tsv
tvseg-cluster --each -k 3 segments.tsv | row 'AR(1), lambda 4'

# The recordings differ in noise more than the dances do.
tvseg-cluster --relative -k 3 segments.tsv | row 'the same, shared by all six'

for sequence in seq1 seq2 seq3 seq4 seq5 seq6; do
    except "$sequence" <turns.tsv >others.tsv
    except "$sequence" <segments.tsv | tvseg-cluster --relative -k 3 |
        tvseg-model -q others.tsv >others.model
    only "$sequence" <turns.tsv | tvseg-decode -q others.model
done | row 'the same, learned on five'
