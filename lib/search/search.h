/* The cut that minimises Σ loss + price × changes, or Σ loss for a given number of segments. */
#ifndef TVSEG_SEARCH_SEARCH_H
#define TVSEG_SEARCH_SEARCH_H

#include "model/partition.h"
#include "search/cost.h"

struct tvseg_goal {
    size_t segments;   /* exactly so many, at most rows / min_length; or 0 to go by `price` */
    double price;      /* of a change; 0 with `segments` */
    size_t min_length; /* at least 1; a series shorter than this is one segment */
};

/* The exact optimum, in up to T²/2 losses.  Returns the objective. */
double tvseg_search_exact(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          struct tvseg_partition *partition);

/* At or near the optimum, on all threads, in a few losses for every `grain` rows.  Changes are
 * placed to the row whatever the grain, but a faint segment shorter than it may be missed.  The
 * grain should be enough rows to fit the model on.  Returns the objective. */
double tvseg_search_fast(const struct tvseg_sums *sums, const struct tvseg_goal *goal, size_t grain,
                         struct tvseg_partition *partition);

/* The same, starting from the changes in `partition`, which must meet the goal if that is a count.
 * The result is no worse than they are. */
double tvseg_search_improve(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                            struct tvseg_partition *partition);

/* The same for the result of a search, after the price has risen.  It looks only where changes go.
 */
void tvseg_search_prune(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                        struct tvseg_partition *partition);

#endif
