/* One column in one segment, as the detector sees it:
 *
 *     y_t = level + slope × t + e_t,      e_t = φ e_{t−1} + u_t,      u_t ~ N(0, variance)
 *
 * φ is the column's.  The slope is 0 and the variance is the column's usual one, unless the
 * segment gains more likelihood by having its own than that costs.  So one search covers steps,
 * trends and changes of spread, and a series pays only for those that it has. */
#ifndef TVSEG_MODEL_LINE_H
#define TVSEG_MODEL_LINE_H

#include <stdbool.h>

#include "model/run.h"

/* What a column's segments share. */
struct tvseg_noise {
    double serial;   /* φ, in [0, 1) */
    double variance; /* the usual one of u */
    double floor;    /* the least that a segment's own may be */
    double slope_price, spread_price;
};

/* How many times more a long sum of such noise varies than one of independent rows would. */
static inline double tvseg_serial_factor(double phi)
{
    return (1 + phi) / (1 - phi);
}

/* The variance of a long sum of e, for each row in it. */
static inline double tvseg_long_run_variance(const struct tvseg_noise *noise)
{
    return noise->variance / ((1 - noise->serial) * (1 - noise->serial));
}

/* A fit.  Its cost is the negative log-likelihood, less n/2 × log(2π × the usual variance), plus
 * the prices of what the segment has of its own. */
struct tvseg_line {
    double readings;
    double origin, level, slope; /* the level is that at row `origin` */
    double parameters;           /* of the mean */
    double variance, cost;
    bool sloped, own_variance;
};

static inline double tvseg_line_at(const struct tvseg_line *line, double row)
{
    return line->level + line->slope * (row - line->origin);
}

/* The cheapest fit. */
struct tvseg_line tvseg_line_fit(const struct tvseg_run *run, const struct tvseg_noise *noise);

/* The cheaper variance for a mean of so many parameters that leaves these squares of u. */
struct tvseg_line tvseg_line_of_squares(double squares, double readings, double parameters,
                                        const struct tvseg_noise *noise);

/* Adds to `totals` the cost of the cheapest fit to each of `count` runs, `stride` apart. */
void tvseg_line_costs(const struct tvseg_run *runs, size_t count, size_t stride,
                      const struct tvseg_noise *noise, double *totals);

#endif
