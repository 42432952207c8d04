/* The noise of each column, measured within the segments so that changes do not pass for it. */
#ifndef TVSEG_NOISE_ESTIMATE_H
#define TVSEG_NOISE_ESTIMATE_H

#include "noise/hypothesis.h"

/* Fits the segments under the noise as last measured, and sets the noise and the columns' states
 * from their residuals.  A long series is sampled. */
void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis);

/* The negative log-likelihood of the rows, with the prices of the segments' options.  A column's
 * innovations count as Gaussian or as Student's, whichever is the likelier, so that a few shocks do
 * not decide between two hypotheses.  Only for a model whose cost is exact in serial noise. */
double tvseg_noise_loss(const struct tvseg_hypothesis *hypothesis);

#endif
