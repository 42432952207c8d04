/* A two-sample test that holds for noise of any shape. */
#ifndef TVSEG_NOISE_LOGISTIC_H
#define TVSEG_NOISE_LOGISTIC_H

#include <stddef.h>

/* The log-likelihood that a logistic regression on the scores gains in telling the first `before`
 * of them from the later ones, which are expected to be higher.  The scores are overwritten.
 *
 * On shuffled scores the gain is at most half a χ² on one degree of freedom.  If the scores are the
 * log-likelihood ratios of a true model, it is near that model's own gain, but no row can add more
 * than −log(its side's share of the rows).
 *
 * The result is capped at `enough`, and at the gain of Welch's test, because the regression
 * overstates the evidence when the shorter side has the larger variance. */
double tvseg_logistic_gain(double *scores, size_t before, size_t count, double enough);

#endif
