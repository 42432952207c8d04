/* The default's model of one column in one segment:
 *
 *     y_t = level + slope × t + e_t,      e_t = φ e_{t−1} + u_t,      u_t ~ N(0, variance)
 *
 * φ is the column's.  The slope is 0 and the variance is the column's usual one, unless the
 * segment gains more likelihood by having its own than that costs.  So one search covers steps,
 * trends and changes of spread, and a series pays only for those that it has. */
#ifndef TVSEG_DETECT_LIKELIHOOD_H
#define TVSEG_DETECT_LIKELIHOOD_H

#include <stdbool.h>

#include "detect/run.h"

/* What a column's segments share. */
struct tvseg_noise {
    double serial;   /* φ, in [0, 1) */
    double variance; /* the usual one of u */
    double floor;    /* the least that a segment's own may be */

    /* How far the column is from the model. */
    double tails; /* how many times more than for Gaussian u a likelihood ratio can be; ≥ 1 */
    double echo;  /* the correlation of u with the u before, in standard errors */

    double sloped, spread; /* the shares of segments with a slope, and a variance, of their own */
    double slope_price, spread_price;
    double brevity_price; /* of the briefest segment; it fades out by TVSEG_BRIEF readings */
};

/* A segment of fewer readings is brief: too few for the mean of heavy-tailed ones to be Gaussian,
 * or to tell a line from a curve. */
enum { TVSEG_BRIEF = 16 };

struct tvseg_line {
    double level, slope; /* from the run's origin */
    double squares;      /* Σ u² */
    double variance;
    bool sloped, own_variance;
};

/* The cheapest fit.  A run with no readings has level 0. */
struct tvseg_line tvseg_line_fit(const struct tvseg_run *run, const struct tvseg_noise *noise);

static inline double tvseg_line_parameters(const struct tvseg_line *line)
{
    return line->sloped ? 2 : 1;
}

/* Adds to `totals` the cost of that fit to each of `count` runs, which lie `stride` apart.  It is
 * the negative log-likelihood, less n/2 × log(2π × the usual variance), plus the prices of what
 * the segment has of its own. */
void tvseg_line_costs(const struct tvseg_run *runs, size_t count, size_t stride,
                      const struct tvseg_noise *noise, double *totals);

static inline double tvseg_line_at(const struct tvseg_line *line, const struct tvseg_run *run,
                                   double row)
{
    return run->first_y + line->level + line->slope * (row - run->first_t);
}

/* e at a reading. */
static inline double tvseg_line_residual(const struct tvseg_line *line, const struct tvseg_run *run,
                                         double row, double y)
{
    return y - tvseg_line_at(line, run, row);
}

/* Writes u over its standard deviation for `count` rows of the column `y`, from the run's first
 * reading on; NaN where one is missing. */
void tvseg_line_innovations(const struct tvseg_line *line, const struct tvseg_run *run, double phi,
                            const double *y, size_t count, double *u);

#endif
