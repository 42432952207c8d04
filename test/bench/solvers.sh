#!/bin/sh
# ADMM against Newton on one thread, each at its default tolerance: on generated series, on trend
# filtering of 100,000 rows, and with $TVSEG_DATA on motion capture.  `gap` is how far ADMM's
# objective is above Newton's, as a share of it.  Times leave out reading.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# series ROWS: 20 pieces each of steps in level and spread, of counts, of classes, and of lines.
series() {
    awk -v rows="$1" '
        function uniform() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
        function normal() { return sqrt(-2 * log(uniform())) * cos(6.283185307 * uniform()) }
        BEGIN {
            seed = 12345
            print "step\tcount\tkind\tline"
            for (t = 0; t < rows; t++) {
                if (t % (rows / 20) == 0) {
                    level = normal(); spread = exp(normal() / 2); slope = 60 * normal() / rows
                }
                for (count = 0; (wait -= log(uniform())) < exp(level); count++) continue
                wait = 0
                line += slope
                printf "%.5f\t%d\t%s\t%.5f\n", level + spread * normal(), count,
                    substr("abc", 1 + (level + normal() > 0) + (uniform() < 0.5), 1), line + normal()
            }
        }' >"$work/$1.tsv"
}

# run SOLVER OPTIONS...: prints the objective, iterations, status and seconds.
run() {
    tvseg-fit -q -j 1 --report "$work/report.tsv" --solver "$@" >/dev/null || true
    awk 'NR == 2 { print $5, $7, $9, $10 }' "$work/report.tsv"
}

# compare NAME OPTIONS...
compare() {
    name=$1
    shift
    echo "$(run newton "$@") $(run admm "$@")" | awk -v name="$name" '{
        printf "%s\t%.3g\t%d\t%.3g\t%d\t%.3g\t%.1g\t%s\n", name, $4, $2, $8, $6, $8 / $4,
            ($5 - $1) / sqrt($1 * $1), ($3 == "ok" ? $7 : $3)
    }'
}

series 10000
series 100000
printf 'problem\tnewton_s\tnewton_steps\tadmm_s\tadmm_iterations\tratio\tgap\tstatus\n'
compare 'gaussian, 10^4' -y step -l 20 "$work/10000.tsv"
compare 'poisson, 10^4' -m poisson -y count -l 20 "$work/10000.tsv"
compare 'softmax, 10^4' -m softmax -y kind -l 10 "$work/10000.tsv"
compare 'robust, 10^4' -m robust -y step -l 20 "$work/10000.tsv"
compare 'lsq order 1, 10^5' -m lsq -y line -l 1e4 --order 1 "$work/100000.tsv"
compare 'lsq order 2, 10^5' -m lsq -y line -l 1e7 --order 2 "$work/100000.tsv"
compare 'gaussian order 1, 10^4' -y line -l 300 --order 1 "$work/10000.tsv"
if [ -d "${TVSEG_DATA:-}" ]; then
    tvseg-ar-embed -p 2 "$TVSEG_DATA/mocap6/seq2.tsv" >"$work/mocap.tsv"
    # ADMM is near the objective long before its certificate holds.
    for most in 100 200 10000; do
        compare "mocap seq2 AR(2), at most $most" -l 20 --max-iter "$most" "$work/mocap.tsv"
    done
fi
