/* A move made all along the series, on all threads. */
#ifndef TVSEG_DETECT_SWEEP_H
#define TVSEG_DETECT_SWEEP_H

#include "detect/stretch.h"

/* Cuts the partition into stretches, and calls `move` on each.  The changes between stretches stay
 * as they are; an odd `turn` leaves other ones than an even. */
void tvseg_sweep(struct tvseg_hypothesis *hypothesis, size_t turn,
                 void (*move)(struct tvseg_stretch *stretch));

/* Replaces the partition by what merging leaves of a change every few rows. */
void tvseg_sweep_grains(struct tvseg_hypothesis *hypothesis);

/* How many those are. */
size_t tvseg_grains(const struct tvseg_hypothesis *hypothesis);

#endif
