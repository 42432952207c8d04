/* A few consecutive segments, and the moves that improve them.  Its two ends stay where they are,
 * so that threads can work on a stretch each. */
#ifndef TVSEG_DETECT_STRETCH_H
#define TVSEG_DETECT_STRETCH_H

#include "detect/hypothesis.h"

/* A stretch starts with at most so many segments, whose moments stay in the nearest cache, and has
 * room for four times as many. */
enum { TVSEG_STRETCH_SEGMENTS = 256, TVSEG_STRETCH_ROOM = 4 * TVSEG_STRETCH_SEGMENTS };

struct tvseg_stretch {
    const struct tvseg_hypothesis *hypothesis; /* for its noise and prices, not its partition */
    size_t count;
    size_t *bounds; /* count + 1: segment k is rows bounds[k] … bounds[k + 1] − 1 */
};

/* Drops the changes that do not pay their price. */
void tvseg_stretch_merge(struct tvseg_stretch *stretch);

/* Moves each change to its likeliest row, tries a new one in each segment and merges, until that
 * changes nothing. */
void tvseg_stretch_polish(struct tvseg_stretch *stretch);

/* Puts each change at the median of its likelihood. */
void tvseg_stretch_centre(struct tvseg_stretch *stretch);

/* Puts each change between two lines that meet with no jump where they cross. */
void tvseg_stretch_knot(struct tvseg_stretch *stretch);

#endif
