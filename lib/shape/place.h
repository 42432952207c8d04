/* Places a change to the row, which windows that straddle it cannot. */
#ifndef TVSEG_SHAPE_PLACE_H
#define TVSEG_SHAPE_PLACE_H

#include "shape/graph.h"

/* The first row of the new segment, and a 95 % interval for it with both ends included. */
struct tvseg_placing {
    size_t row, low, high;
};

/* For a change near `row` in rows start … end − 1.  Each side keeps `min_length` rows. */
struct tvseg_placing tvseg_shape_place(const struct tvseg_waveform *signal,
                                       const struct tvseg_graph *graph, size_t start, size_t row,
                                       size_t end, size_t min_length);

#endif
