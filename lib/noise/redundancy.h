/* Columns whose noises move together repeat the same evidence. */
#ifndef TVSEG_NOISE_REDUNDANCY_H
#define TVSEG_NOISE_REDUNDANCY_H

#include "noise/hypothesis.h"

/* The most times that any evidence is counted in a sum over the columns, which is the largest
 * eigenvalue of their noises' correlations: 1 if they are independent, p if they are copies. */
double tvseg_redundancy(const struct tvseg_hypothesis *hypothesis);

#endif
