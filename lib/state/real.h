/* The moments of one number or angle: its level, trend, spread and rhythm. */
#ifndef TVSEG_STATE_REAL_H
#define TVSEG_STATE_REAL_H

#include <math.h>

#include "state/axes.h"

/* Correlations and coefficients grow as the square of the columns, and would drown the rest.  All
 * the axes of one such kind share the weight of so many. */
#define TVSEG_SHARED_WEIGHT 4.0

/* Nearer to 1, a correlation from few rows means no more, and its transforms run away. */
#define TVSEG_MOST_CORRELATION 0.99

/* What the model of a response depends on. */
struct tvseg_dependence {
    size_t own_lags, other_lags, regressors;
    const struct tvseg_statistic *only_lag; /* if there is nothing but its own first lag */
};

/* A response, as the table describes it. */
struct tvseg_response_moments {
    size_t subject;
    const char *name;
    struct tvseg_dependence terms;
    struct tvseg_circle circle;
    double *mean, *sd, *rmssd, *sigma; /* for each member, or NULL */
    double unit, least_spread;         /* set by the function below */
};

/* Returns the response's unit, the pooled sd within segments; NaN if it never varies. */
double tvseg_axes_add_real(struct tvseg_axes *axes, struct tvseg_response_moments *y);

/* NaN stays NaN. */
static inline double tvseg_bounded(double value, double most)
{
    return fabs(value) > most ? copysign(most, value) : value;
}

/* The average of a statistic and a guess, by the rows behind each; or whichever is known. */
static inline double tvseg_blend(double own, double rows, double guess, double guess_rows)
{
    if (isnan(own) || isnan(guess) || rows <= 0)
        return isnan(guess) ? own : guess;
    return guess + (own - guess) * rows / (rows + guess_rows);
}

#endif
