/* A leap: the last few readings lie clear of those before them, by a gap that is far beyond the
 * series' habit.  Ranks can't tell such a gap from a small one, so they are slow to see it where
 * there are few readings to rank among, and blind to it in a series that wanders. */
#ifndef TVSEG_WATCH_LEAP_H
#define TVSEG_WATCH_LEAP_H

#include <stddef.h>
#include <stdint.h>

#include "watch/scan.h"

/* Zeroed, it has seen nothing. */
struct tvseg_leaps {
    double usual_step, steps; /* a robust mean of |Δy|, and how many it is of */
    uint32_t large;           /* bit k: the step k readings back was large */
};

/* Takes note of the newest of `count` readings, of which the last `since` follow the last change.
 * Returns the best leap if it gains the threshold, and else a gain of 0. */
struct tvseg_window tvseg_leaps_add(struct tvseg_leaps *leaps, const double *y, size_t count,
                                    size_t since, double threshold);

#endif
