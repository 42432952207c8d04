/* The best row at which to cut a run in two, and the moves of a local search that use it. */
#ifndef TVSEG_SEARCH_CUT_H
#define TVSEG_SEARCH_CUT_H

#include "model/partition.h"
#include "search/cost.h"

struct tvseg_cutter {
    const struct tvseg_sums *sums;
    size_t min_length;
    /* The search bisects, and leaves a stretch alone when cuts at both its ends lose this much
     * more than the best.  In a log-likelihood, it then misses with a chance near e^−margin. */
    double margin;
};

/* Both moves pass over what they have seen: the segments of `seen`, which may be empty. */

/* Moves each change to its best row between its neighbours. */
void tvseg_cuts_place(const struct tvseg_cutter *cutter, const struct tvseg_partition *seen,
                      struct tvseg_partition *partition);

/* The partition's changes and some more, to choose among: the best cut of each segment, and the
 * best stand-in for both ends of one that is too short to let them meet.  The caller frees it. */
struct tvseg_partition tvseg_cuts_propose(const struct tvseg_cutter *cutter,
                                          const struct tvseg_partition *seen,
                                          const struct tvseg_partition *partition);

#endif
