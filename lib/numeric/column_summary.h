/* What one column of one series is like: its centre, spread and resolution. */
#ifndef TVSEG_NUMERIC_COLUMN_SUMMARY_H
#define TVSEG_NUMERIC_COLUMN_SUMMARY_H

#include <stdbool.h>

#include "numeric/moments.h"

struct tvseg_column_summary {
    struct tvseg_moments moments;
    double resolution; /* the least gap between two values, if some are tied; else 0 */
    bool in_range;     /* sums of squares neither overflow nor vanish */
};

/* NaN is missing.  Ties and gaps are sought between all neighbours, and among all pairs of a
 * sample of the rows. */
struct tvseg_column_summary tvseg_summarise_column(const double *values, size_t count);

/* Rounding to a multiple of q adds a uniform error, of variance q²/12. */
static inline double tvseg_rounding_variance(double resolution)
{
    return resolution * resolution / 12;
}

/* The noise's standard deviation, by the median of the differences between neighbours, which
 * neither steps nor spikes move.  If most of those are 0, by their mean; if all are, 1. */
double tvseg_noise_scale(const double *values, size_t count);

#endif
