/* A move made all along the series, on all threads. */
#ifndef TVSEG_DETECT_SWEEP_H
#define TVSEG_DETECT_SWEEP_H

#include "detect/stretch.h"

/* Cuts the partition into stretches and calls `move` on each, and then on the few segments around
 * each seam between two. */
void tvseg_sweep(struct tvseg_hypothesis *hypothesis, void (*move)(struct tvseg_stretch *stretch));

/* Replaces the partition by what merging leaves of a change every `grain` rows, which must be no
 * fewer than the least length.  The seams stay. */
void tvseg_sweep_grains(struct tvseg_hypothesis *hypothesis, size_t grain);

#endif
