/* The noise of each column, estimated within the segments so that changes do not pass for it. */
#ifndef TVSEG_DETECT_NOISE_H
#define TVSEG_DETECT_NOISE_H

#include "detect/hypothesis.h"

/* Moves the noise to where the segments' present fits put it, and sets the prices anew. */
void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis);

/* Only φ and the variance, which takes no pass over the rows. */
void tvseg_noise_estimate_size(struct tvseg_hypothesis *hypothesis);

/* Whether a column's segments are too short for its noise to settle in, so that it cannot be told
 * from a random walk. */
bool tvseg_noise_wanders(const struct tvseg_hypothesis *hypothesis, size_t column);

/* Whether its tails are clearly not Gaussian. */
bool tvseg_noise_heavy(const struct tvseg_noise *noise);

#endif
