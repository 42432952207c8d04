/* The cut that minimises Σ loss + price × changes, or Σ loss for a given number of segments.
 * Ties go to the later row, so that missing rows join the earlier segment. */
#ifndef TVSEG_SELECT_SEARCH_H
#define TVSEG_SELECT_SEARCH_H

#include "model/partition.h"
#include "select/cost.h"

struct tvseg_goal {
    size_t segments;   /* exactly so many, at most rows / min_length; or 0 to go by `price` */
    double price;      /* of a change; 0 with `segments` */
    size_t min_length; /* at least 1; a series shorter than this is one segment */
};

/* All that return a double return the objective. */

/* The exact optimum, in up to T²/2 losses. */
double tvseg_search_exact(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          struct tvseg_partition *partition);

/* At or near the optimum, on all threads, in a few losses for every `grain` rows.  Changes are
 * placed to the row whatever the grain, but a faint segment shorter than it may be missed. */
double tvseg_search_fast(const struct tvseg_sums *sums, const struct tvseg_goal *goal, size_t grain,
                         struct tvseg_partition *partition);

/* The steps of those searches. */

/* Starts from runs of `grain` rows, and joins neighbours while that raises the loss by no more
 * than `threshold`. */
void tvseg_search_candidates(const struct tvseg_sums *sums, size_t grain, double threshold,
                             struct tvseg_partition *candidates);

/* Keeps the best subset of the partition's changes, by dynamic programming.  Going by price, it
 * follows at most `beam` starts of the last segment at a time; SIZE_MAX is exact.  Going by count,
 * some subset must meet the goal. */
double tvseg_search_choose(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           size_t beam, struct tvseg_partition *partition);

/* Moves each change to its best row between its neighbours. */
void tvseg_search_place(const struct tvseg_sums *sums, size_t min_length,
                        struct tvseg_partition *partition);

#endif
