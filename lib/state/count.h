/* How many states the segments support. */
#ifndef TVSEG_STATE_COUNT_H
#define TVSEG_STATE_COUNT_H

#include <stdbool.h>

#include "state/cells.h"
#include "state/space.h"

struct tvseg_count {
    size_t states;
    size_t runner_up; /* the number that slightly other bounds would give, or 0 if it is the same */
};

/* Takes groups of cells that are finer than the states, and joins them until every two are
 * distinct.  The features' points stand in the order of time, and `opens_series` marks the first of
 * each series; if it is NULL, the evidence for each group is taken as given. */
struct tvseg_count tvseg_count_states(const struct tvseg_features *features,
                                      const struct tvseg_cells *cells, const bool *opens_series,
                                      size_t groups, size_t *state_of_cell);

#endif
