/* A few consecutive segments, and the moves that improve them.  Its two ends stay where they are,
 * so that threads can work on a stretch each. */
#ifndef TVSEG_SEARCH_STRETCH_H
#define TVSEG_SEARCH_STRETCH_H

#include "search/cost.h"
#include "search/goal.h"

/* A stretch starts with at most so many segments, whose statistics stay in a near cache, and has
 * room for four times as many. */
enum { TVSEG_STRETCH_SEGMENTS = 256, TVSEG_STRETCH_ROOM = 4 * TVSEG_STRETCH_SEGMENTS };

struct tvseg_stretch {
    const struct tvseg_sums *sums;
    const struct tvseg_goal *goal; /* its price and least length */
    size_t count;
    size_t *bounds; /* count + 1: segment k is rows bounds[k] … bounds[k + 1] − 1 */
};

typedef void tvseg_move(struct tvseg_stretch *stretch);

/* Drops the changes that do not pay their price. */
tvseg_move tvseg_move_merge;

/* Moves each change to its likeliest row. */
tvseg_move tvseg_move_place;

/* Adds the best cut of each segment, if it might pay. */
tvseg_move tvseg_move_propose;

/* Places, proposes and merges, until that changes nothing. */
tvseg_move tvseg_move_polish;

/* Puts each change at the median of its likelihood, for a loss that is a log-likelihood.  Where a
 * change is faint, that is nearer the truth than the likeliest row is. */
tvseg_move tvseg_move_centre;

#endif
