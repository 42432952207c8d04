/* The noise of each column, estimated within the segments so that changes do not pass for it. */
#ifndef TVSEG_DETECT_NOISE_H
#define TVSEG_DETECT_NOISE_H

#include "detect/hypothesis.h"

/* Moves the noise to where the segments' present fits put it, and sets the prices anew. */
void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis);

#endif
