/* The search for a family that has no sufficient statistics on this design, where every loss is a
 * fit by iteration and a search can afford only a few for each row. */
#ifndef TVSEG_SELECT_LINEARISED_H
#define TVSEG_SELECT_LINEARISED_H

#include "select/likelihood.h"

/* `sums` are those of the likelihood's own cost.  Otherwise it is like tvseg_search. */
struct tvseg_partition tvseg_search_linearised(const struct tvseg_likelihood *likelihood,
                                               const struct tvseg_sums *sums,
                                               const struct tvseg_goal *goal, size_t grain);

#endif
