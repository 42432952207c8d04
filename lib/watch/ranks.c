/* A reading with b of n others below it, and e equal to it, lies between the quantiles b/(n + 1)
 * and (b + e + 1)/(n + 1).  Its score is the mean over that range of
 *
 *     Φ⁻¹(p) for level,      Φ⁻¹(|2p − 1|) for spread,
 *
 * and ∫₀ᵖ Φ⁻¹ = −φ(Φ⁻¹(p)). */
#include "watch/ranks.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

#include "base/simd.h"

enum { CELLS = TVSEG_RANKED + 1 };

static double integral_of_quantile(double p)
{
    double z = gsl_cdf_ugaussian_Pinv(p);
    return -exp(-z * z / 2) / sqrt(2 * M_PI);
}

void tvseg_rank_table_fill(struct tvseg_rank_table *table)
{
    *table = (struct tvseg_rank_table){0};
    for (size_t i = 1; i < CELLS; i++) {
        double p = (double)i / CELLS, folded = 2 * p - 1;
        table->integral[i][TVSEG_OF_LEVEL] = integral_of_quantile(p);
        table->integral[i][TVSEG_OF_SPREAD] =
            (folded < 0 ? -0.5 : 0.5) * integral_of_quantile(fabs(folded));
    }
}

/* Counting them all, in vectors, is quicker than keeping them sorted.  The two halves are counted
 * apart, so that fewer additions wait for one another. */
TVSEG_KERNEL static void count_ranks(const double *earlier, size_t count, double value,
                                     size_t *below, size_t *above)
{
    size_t lower[2] = {0}, higher[2] = {0}, half = count / 2;
#pragma GCC unroll 2
    for (size_t i = 0; i < half; i++) {
        lower[0] += earlier[i] < value;
        higher[0] += earlier[i] > value;
        lower[1] += earlier[half + i] < value;
        higher[1] += earlier[half + i] > value;
    }
    *below = lower[0] + lower[1] + (count % 2 && earlier[count - 1] < value);
    *above = higher[0] + higher[1] + (count % 2 && earlier[count - 1] > value);
}

static inline double integral_at(const struct tvseg_rank_table *table, double cell, size_t aspect)
{
    int whole = (int)cell;
    double low = table->integral[whole][aspect], high = table->integral[whole + 1][aspect];
    return low + (cell - whole) * (high - low);
}

void tvseg_rank_scores(const struct tvseg_rank_table *table, const double *earlier, size_t count,
                       double value, double scores[TVSEG_ASPECTS])
{
    size_t below = 0, above = 0;
    count_ranks(earlier, count, value, &below, &above);
    double ranks = (double)(count + 1), cells = CELLS / ranks;
    double from = (double)below, to = ranks - (double)above, per_range = ranks / (to - from);
    for (size_t aspect = 0; aspect < TVSEG_ASPECTS; aspect++)
        scores[aspect] = per_range * (integral_at(table, to * cells, aspect) -
                                      integral_at(table, from * cells, aspect));
}
