/* What a change must gain in log-likelihood, and how often chance gains as much.  The forms come
 * from the tails of likelihood ratios; the constants were set by the simulations in test/bench. */
#ifndef TVSEG_NOISE_PRICE_H
#define TVSEG_NOISE_PRICE_H

#include <float.h>
#include <math.h>

#include "noise/hypothesis.h"

/* The price of a change in this many parameters, if one occurs in every `rows` independent rows. */
double tvseg_price_of_change(double rows, double parameters);

/* Sets the prices of a change, a slope and a variance, for the hypothesis's noise and this number
 * of segments. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis, size_t segments);

/* Adds a penalty to the loss of each span that is shorter than the hypothesis's mean segment. */
void tvseg_prices_add_brevity(const struct tvseg_hypothesis *hypothesis, size_t count,
                              const struct tvseg_span *spans, double *losses);

/* The total price of the hypothesis's changes. */
double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis);

/* The expected number of changes, as strong as a given one, that noise alone would show. */
struct tvseg_rate {
    double once;    /* between the change's two neighbours */
    double per_row; /* added for each row that was searched for those neighbours */
};

static inline double tvseg_rate_in(struct tvseg_rate rate, double rows)
{
    return rate.once + rate.per_row * rows;
}

/* The chance of at least one false change, if this many are expected.  A subnormal chance is 0:
 * mawk reads such a number as text, so that a filter on p would drop the surest changes. */
static inline double tvseg_chance_of_any(double expected)
{
    return expected < DBL_MIN ? 0 : -expm1(-expected);
}

/* The rate of a change in this many parameters that gains this much, between segments of `before`
 * and `after` rows.  `neighboured` is false for a series' only change. */
struct tvseg_rate tvseg_rate_of_gain(double gain, double parameters, double before, double after,
                                     bool neighboured);

#endif
