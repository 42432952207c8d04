/* The changes of a signal's shape, each judged on the two segments that meet at it. */
#ifndef TVSEG_SHAPE_CUT_H
#define TVSEG_SHAPE_CUT_H

#include "shape/contrast.h"

struct tvseg_bound {
    size_t row;
    double strength;
    double p_value; /* the chance of so clear a change somewhere in one unchanging rhythm */
};

/* Segment k lies between bounds k and k + 1, of which the first is row 0 and the last is the end.
 * The holder frees `bounds`. */
struct tvseg_shape_cut {
    struct tvseg_bound *bounds;
    size_t segments;
};

/* With `segments` 0, the changes that are strong and have p < 0.05.  Otherwise so many segments, or
 * fewer if they leave no room for another.  `min_length` is at least 1. */
struct tvseg_shape_cut tvseg_shape_cut(const struct tvseg_waveform *signal,
                                       const struct tvseg_graph *graph, size_t segments,
                                       size_t min_length);

#endif
