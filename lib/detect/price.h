/* What a change must gain in log-likelihood, and what a slope or a variance must.  The forms come
 * from the tails of likelihood ratios; the constants were set by the simulations in
 * test/bench/alarms.c and power.c. */
#ifndef TVSEG_DETECT_PRICE_H
#define TVSEG_DETECT_PRICE_H

#include "detect/hypothesis.h"

/* Of each of `changes` changes of so many parameters, in independent Gaussian rows. */
double tvseg_price_of_change(double rows, double changes, double parameters);

/* Of the only change in these readings, were their noise white and Gaussian. */
double tvseg_prices_of_lone_change(const struct tvseg_readings *readings);

/* Sets every price to suit the hypothesis's noise, in so many segments. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis, size_t segments);

/* What each of its changes costs on average, were the noise white and Gaussian. */
double tvseg_prices_mean(const struct tvseg_hypothesis *hypothesis);

/* The negative log-likelihood plus all prices.  Of two hypotheses, the lower is the better. */
double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis);

/* How much lower than its rival's the total of a hypothesis must be, for the changes that it has
 * in place of the rival's serial correlation. */
double tvseg_prices_handicap(const struct tvseg_hypothesis *hypothesis,
                             const struct tvseg_hypothesis *rival);

#endif
