/* Regressors that only sort the rows into groups, as the lag of a class does in a Markov chain.
 * Each group then has a level of its own, so counts and classes have statistics after all. */
#ifndef TVSEG_SELECT_GROUPS_H
#define TVSEG_SELECT_GROUPS_H

#include <stdint.h>

#include "base/memory.h"
#include "model/design.h"

struct tvseg_groups {
    size_t count; /* 0 unless the distinct rows of regressors are linearly independent */
    const uint32_t *of_row;
    struct tvseg_design level; /* the design with the intercept alone */
};

/* The array is left in `pool`. */
struct tvseg_groups tvseg_groups_find(const struct tvseg_design *design, struct tvseg_pool *pool);

#endif
