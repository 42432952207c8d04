/* The space of segments that were cut by shape, and which of them are surely alike. */
#ifndef TVSEG_STATE_SHAPE_H
#define TVSEG_STATE_SHAPE_H

#include "state/axes.h"
#include "state/points.h"

/* Whether most of the members' rows have a signature. */
bool tvseg_shape_prevails(const struct tvseg_statistics *statistics, struct tvseg_members members);

/* A squared distance is an average over the responses and octaves, so that it means the same for
 * any number of them. */
void tvseg_axes_of_shape(struct tvseg_axes *axes);

/* Groups the cells that are surely of one state, and counts the groups.  The points stand in the
 * order of time, and `opens_series` marks the first of each series. */
size_t tvseg_group_shapes(const struct tvseg_points *points, const bool *opens_series,
                          const struct tvseg_points *cells, size_t *state_of_cell);

#endif
