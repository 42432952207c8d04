/* A family's least loss, as the cost of a search. */
#ifndef TVSEG_SELECT_LIKELIHOOD_H
#define TVSEG_SELECT_LIKELIHOOD_H

#include "model/family.h"
#include "search/search.h"
#include "select/groups.h"
#include "select/memo.h"

struct tvseg_likelihood {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    /* Set by tvseg_likelihood_cost, if the family has no statistics on this design. */
    struct tvseg_groups groups;
    struct tvseg_memo *memo;
};

/* The cost refers to `likelihood`.  What else it needs is left in `pool`. */
struct tvseg_cost tvseg_likelihood_cost(struct tvseg_likelihood *likelihood,
                                        struct tvseg_pool *pool);

/* The fewest rows that a search should start its segments with. */
size_t tvseg_likelihood_grain(const struct tvseg_likelihood *likelihood);

/* tvseg_search on the sums of that cost, for families with statistics or without. */
struct tvseg_partition tvseg_likelihood_search(const struct tvseg_sums *sums,
                                               const struct tvseg_goal *goal);

#endif
