/* What a change must gain in log-likelihood, and what a slope or a variance must.  The forms come
 * from the tails of likelihood ratios; the constants were set by the simulations in
 * test/bench/alarms.c and power.c. */
#ifndef TVSEG_DETECT_PRICE_H
#define TVSEG_DETECT_PRICE_H

#include "detect/hypothesis.h"

/* Of each of `changes` changes of so many parameters, in independent Gaussian rows. */
double tvseg_price_of_change(double rows, double changes, double parameters);

/* Sets every price to suit the hypothesis's noise and its number of changes. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis);

/* The same, as if it had so many segments. */
void tvseg_prices_set_for(struct tvseg_hypothesis *hypothesis, size_t segments);

/* The negative log-likelihood plus all prices.  Of two hypotheses, the lower is the better. */
double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis);

/* How much lower than its rival's the total of a hypothesis must be, for the changes that it has
 * in place of the rival's serial correlation. */
double tvseg_prices_handicap(const struct tvseg_hypothesis *hypothesis,
                             const struct tvseg_hypothesis *rival);

#endif
