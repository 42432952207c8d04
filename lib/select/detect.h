/* The changes that a signal supports. */
#ifndef TVSEG_SELECT_DETECT_H
#define TVSEG_SELECT_DETECT_H

#include "noise/hypothesis.h"

/* Searches, allows for drift, and keeps the changes that are significant.  Bursts that prove to be
 * no segment are clipped in the signal itself. */
struct tvseg_hypothesis tvseg_detect(struct tvseg_signal *signal);

/* The hypothesis that the signal has these changes, with its noise. */
struct tvseg_hypothesis tvseg_detect_given(struct tvseg_signal *signal,
                                           const struct tvseg_partition *partition);

#endif
