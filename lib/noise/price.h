/* What a change must gain in log-likelihood, and how often chance gains as much.  The forms come
 * from the tails of likelihood ratios; the constants were set by the simulations in test/bench. */
#ifndef TVSEG_NOISE_PRICE_H
#define TVSEG_NOISE_PRICE_H

#include "noise/hypothesis.h"

/* Of each change of so many parameters, where there is one in every `rows` independent rows. */
double tvseg_price_of_change(double rows, double parameters);

/* Sets every price to suit the hypothesis's noise, in so many segments. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis, size_t segments);

/* Adds what each span costs for being shorter than the hypothesis's segments are on average. */
void tvseg_prices_add_brevity(const struct tvseg_hypothesis *hypothesis, size_t count,
                              const struct tvseg_span *spans, double *losses);

/* Of all its changes. */
double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis);

/* How often noise alone shows a change as strong as some given one. */
struct tvseg_rate {
    double once;    /* between its two neighbours */
    double per_row; /* further, for each row in which those neighbours were sought */
};

static inline double tvseg_rate_in(struct tvseg_rate rate, double rows)
{
    return rate.once + rate.per_row * rows;
}

/* Of a gain in so many parameters, between segments of `before` and `after` rows.  `neighboured` is
 * false for a series' only change. */
struct tvseg_rate tvseg_rate_of_gain(double gain, double parameters, double before, double after,
                                     bool neighboured);

#endif
