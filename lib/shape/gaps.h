/* Missing values in one column, which windows and octaves cannot take. */
#ifndef TVSEG_SHAPE_GAPS_H
#define TVSEG_SHAPE_GAPS_H

#include <stddef.h>

/* A line over a longer gap would be a shape of its own. */
enum { TVSEG_LONGEST_BRIDGE = 8 };

/* Draws a line over every gap, and a level one at either end.  Some value must be present. */
void tvseg_gaps_bridge(size_t rows, double *x);

/* Bridges the short gaps and closes up the long ones.  Returns how many values are left. */
size_t tvseg_gaps_close(size_t rows, double *x);

#endif
