/* A move made all along the series, on all threads. */
#ifndef TVSEG_SEARCH_SWEEP_H
#define TVSEG_SEARCH_SWEEP_H

#include "model/partition.h"
#include "search/stretch.h"

/* Cuts the partition into stretches and makes the move on each, and then on the few segments around
 * each seam between two.  No segment may be shorter than the goal's least length. */
void tvseg_sweep(const struct tvseg_sums *sums, const struct tvseg_goal *goal, tvseg_move *move,
                 struct tvseg_partition *partition);

/* What merging leaves of a change every `grain` rows.  The seams stay.  The caller frees it. */
struct tvseg_partition tvseg_sweep_grains(const struct tvseg_sums *sums,
                                          const struct tvseg_goal *goal, size_t grain);

#endif
