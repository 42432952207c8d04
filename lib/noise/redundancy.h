/* Columns whose noises move together repeat the same evidence. */
#ifndef TVSEG_NOISE_REDUNDANCY_H
#define TVSEG_NOISE_REDUNDANCY_H

#include "noise/hypothesis.h"

/* How many times a sum over the columns can count the same evidence.  It is the largest eigenvalue
 * of the correlation matrix of their noises: 1 if they are independent, p if they are copies. */
double tvseg_redundancy(const struct tvseg_hypothesis *hypothesis);

#endif
