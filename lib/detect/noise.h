/* The noise of each column, estimated within the segments so that changes do not pass for it. */
#ifndef TVSEG_DETECT_NOISE_H
#define TVSEG_DETECT_NOISE_H

#include "detect/hypothesis.h"

/* While changes are still out of place, the rows that they misassign look like serial correlation
 * and like heavy tails, so only the variance can be trusted. */
enum tvseg_estimate { TVSEG_ESTIMATE_VARIANCE, TVSEG_ESTIMATE_ALL };

/* Moves the noise to where the segments' present fits put it, and sets the prices anew. */
void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis, enum tvseg_estimate what);

#endif
