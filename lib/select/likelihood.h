/* A family's least loss, as the cost of a search. */
#ifndef TVSEG_SELECT_LIKELIHOOD_H
#define TVSEG_SELECT_LIKELIHOOD_H

#include "model/family.h"
#include "search/search.h"
#include "select/groups.h"

struct tvseg_likelihood {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    /* Optional, for lsq: each response's squares are divided by its variance. */
    const double *variances;
    /* Optional: a run of n rows loses surcharges[n] more, which falls as 1/n past the last. */
    const double *surcharges;
    size_t surcharge_count;
    double burden; /* and this over √n */
    /* Optional: a run that starts at row t loses credits[t] less. */
    const double *credits;
    struct tvseg_groups groups; /* set by tvseg_likelihood_cost */
};

/* The cost refers to `likelihood`, and follows later changes to its optional members.  What else it
 * needs is left in `pool`. */
struct tvseg_cost tvseg_likelihood_cost(struct tvseg_likelihood *likelihood,
                                        struct tvseg_pool *pool);

/* tvseg_search_fast on the sums of that cost, for families with statistics or without. */
double tvseg_likelihood_search(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                               struct tvseg_partition *partition);

#endif
