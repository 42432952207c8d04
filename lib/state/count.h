/* How many states the segments support. */
#ifndef TVSEG_STATE_COUNT_H
#define TVSEG_STATE_COUNT_H

#include <stdbool.h>

#include "state/space.h"

/* Takes groups that are finer than the states, joins them until every two are distinct, and
 * returns how many are left.  The points have weight, and stand in the order of time;
 * `opens_series` marks the first of each series.  It costs groups³ × dimensions. */
size_t tvseg_count_states(const struct tvseg_features *features, const bool *opens_series,
                          size_t groups, size_t *group);

#endif
