/* The noise of each column, measured within segments so that changes are not counted as noise. */
#ifndef TVSEG_NOISE_ESTIMATE_H
#define TVSEG_NOISE_ESTIMATE_H

#include "noise/hypothesis.h"

/* Fits the segments under the noise as last measured, and sets the noise and the columns' states
 * from their residuals.  A long series is sampled. */
void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis);

/* The negative log-likelihood of the rows, plus the prices of the segments' own slopes and
 * variances.  A column's innovations count as Gaussian or as Student's t, whichever is likelier, so
 * that a few shocks do not decide between two hypotheses.  The model's cost must be exact in serial
 * noise. */
double tvseg_noise_loss(const struct tvseg_hypothesis *hypothesis);

#endif
