/* --min-shift: no change of level that is too small to matter. */
#ifndef TVSEG_FIT_MIN_SHIFT_H
#define TVSEG_FIT_MIN_SHIFT_H

#include "fit/sample.h"

/* Joins segments, the most alike first, until at every change some response's mean moves by the
 * request's least shift.  The mean of counts is their rate.  Returns whether any were joined. */
bool tvseg_join_small_shifts(const struct tvseg_sample *sample, struct tvseg_partition *partition);

#endif
