/* Candidate changes, by joining short runs of rows from the bottom up.  The gain of a change is
 * what the loss would rise by without it. */
#ifndef TVSEG_SEARCH_MERGE_H
#define TVSEG_SEARCH_MERGE_H

#include "model/partition.h"
#include "search/cost.h"

/* Joins runs of `grain` rows until every gain is above `threshold`, but for a few seams between
 * threads. */
struct tvseg_partition tvseg_merge_below(const struct tvseg_sums *sums, size_t grain,
                                         double threshold);

/* Drops the changes of least gain until no more than `segments` remain. */
void tvseg_merge_down_to(const struct tvseg_sums *sums, size_t segments,
                         struct tvseg_partition *partition);

/* The gain of each change, in an array that the caller frees. */
double *tvseg_change_gains(const struct tvseg_sums *sums, const struct tvseg_partition *partition);

#endif
