/* Many points summed up by few, so that the steps that compare all pairs stay quick. */
#ifndef TVSEG_STATE_CELLS_H
#define TVSEG_STATE_CELLS_H

#include "state/points.h"

struct tvseg_cells {
    struct tvseg_points centres;
    size_t *of_point;
    double *hidden; /* for each axis, the variance of the points within their cells */
};

/* Cuts at least one point, with positive weights, into at most `most` compact cells.  Equal points
 * share a cell, and if no more than `most` differ, only equal ones do. */
struct tvseg_cells tvseg_cells_cut(const struct tvseg_points *points, size_t most);
void tvseg_cells_free(struct tvseg_cells *cells);

#endif
