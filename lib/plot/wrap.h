/* Where to cut the circle, to draw angles along a straight axis. */
#ifndef TVSEG_PLOT_WRAP_H
#define TVSEG_PLOT_WRAP_H

#include "numeric/circle.h"
#include "plot/axis.h"

/* The circle with its range moved to start where these values are scarce, so that few lines between
 * them cross its end.  If its own start is nearly as good, that stays. */
struct tvseg_circle tvseg_wrap_range(struct tvseg_circle circle, const double *values,
                                     size_t count);

/* Gives an axis of degrees ticks that divide a turn, labelled within the circle's range.  Radians
 * have no such round numbers, and keep theirs. */
void tvseg_wrap_ticks(struct tvseg_circle circle, struct tvseg_axis *axis);

#endif
