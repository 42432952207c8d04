/* Where among the last readings a change lies, and what they were like on either side of it. */
#ifndef TVSEG_WATCH_LOCATE_H
#define TVSEG_WATCH_LOCATE_H

#include "watch/scan.h"

/* The mean and standard deviation, with the outermost twentieth at each end pulled in to the rest,
 * unless that leaves them all equal. */
struct tvseg_side {
    double level, spread;
    size_t count;
};

/* Of 1 to TVSEG_RANKED + 1 readings. */
struct tvseg_side tvseg_side_of(const double *y, size_t count);

/* As numbers of readings since the change: the likeliest, and a 95 % interval. */
struct tvseg_place {
    size_t ago, earliest, latest;
};

/* For the change that a window at the end of `count` readings has shown.  It leaves at least
 * TVSEG_FEWEST_READINGS of them on each side, so there must be twice as many. */
struct tvseg_place tvseg_locate(const double *y, size_t count, struct tvseg_window window,
                                bool of_spread);

#endif
