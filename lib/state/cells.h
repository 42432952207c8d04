/* Many points summed up by few, so that the steps that compare all pairs stay quick. */
#ifndef TVSEG_STATE_CELLS_H
#define TVSEG_STATE_CELLS_H

#include "state/points.h"

/* Cuts the points, whose weights are positive, into at most `most` compact cells, and returns how
 * many.  Equal points share a cell, and if no more than `most` differ, only equal ones do. */
size_t tvseg_cells_cut(const struct tvseg_points *points, size_t most, size_t *cell_of_point);

#endif
