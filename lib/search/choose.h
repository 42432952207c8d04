/* Dynamic programming: both functions keep the best subset of the changes in `candidates`. */
#ifndef TVSEG_SEARCH_CHOOSE_H
#define TVSEG_SEARCH_CHOOSE_H

#include "model/partition.h"
#include "search/cost.h"
#include "search/goal.h"

/* Follows at most `beam` starts of the last segment at a time; SIZE_MAX is exact. */
void tvseg_choose_by_price(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           size_t beam, struct tvseg_partition *candidates);

/* With no `guide` it is exact, and some subset must meet the goal.  A guide is such a subset: the
 * number of changes before any row then stays near the guide's, which makes the time linear. */
void tvseg_choose_by_count(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           const struct tvseg_partition *guide, struct tvseg_partition *candidates);

#endif
