/* The cut that best meets a goal, for any cost. */
#ifndef TVSEG_SEARCH_SEARCH_H
#define TVSEG_SEARCH_SEARCH_H

#include "model/partition.h"
#include "search/cost.h"
#include "search/goal.h"

/* A grain at which a search is quick, and yet loses no segment of a dozen rows. */
enum { TVSEG_COARSE_GRAIN = 8 };

/* A change that is not yet at its row shows only part of its gain, so it is first asked for this
 * share of the price. */
#define TVSEG_UNPLACED_SHARE 0.7

/* The exact optimum, in up to T²/2 losses, if cutting a span in two never raises its loss. */
struct tvseg_partition tvseg_search_exact(const struct tvseg_sums *sums,
                                          const struct tvseg_goal *goal);

/* At or near the optimum, on all threads, in a few losses for every `grain` rows.  Changes are
 * placed to the row whatever the grain, but a faint segment shorter than twice that may be missed.
 * The grain should be enough rows to fit the model on. */
struct tvseg_partition tvseg_search(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                                    size_t grain);

/* The same, starting from the changes in `partition`, which must meet the goal.  The result is no
 * worse than they are. */
void tvseg_search_improve(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          struct tvseg_partition *partition);

/* Σ loss + price × changes. */
double tvseg_search_objective(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                              const struct tvseg_partition *partition);

#endif
