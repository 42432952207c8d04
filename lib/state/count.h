/* How many states the segments support. */
#ifndef TVSEG_STATE_COUNT_H
#define TVSEG_STATE_COUNT_H

#include <stdbool.h>

#include "state/cells.h"
#include "state/space.h"

/* Takes groups of cells that are finer than the states, joins them until every two are distinct,
 * and returns how many are left.  The features' points stand in the order of time, and
 * `opens_series` marks the first of each series. */
size_t tvseg_count_states(const struct tvseg_features *features, const struct tvseg_cells *cells,
                          const bool *opens_series, size_t groups, size_t *group_of_cell);

#endif
