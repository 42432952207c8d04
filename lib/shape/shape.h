/* Changes of rhythm and wave shape.  A regime is a stretch whose windows find their nearest
 * neighbours inside it.  The steps are signal, graph, cut and place. */
#ifndef TVSEG_SHAPE_SHAPE_H
#define TVSEG_SHAPE_SHAPE_H

#include "model/design.h"
#include "model/partition.h"

/* A narrower window has no shape.  A series needs room for two windows on each side of a change. */
enum { TVSEG_NARROWEST_WINDOW = 4, TVSEG_FEWEST_WINDOWS = 4 };

/* 0 leaves each of these to the data. */
struct tvseg_shape_request {
    size_t segments; /* the design must have room for them */
    size_t min_length;
    size_t window; /* in rows; at least TVSEG_NARROWEST_WINDOW */
};

/* Of the change that opens a segment. */
struct tvseg_shape_change {
    double p_value;
    size_t low, high; /* 95 % for the segment's first row, both included */
};

/* Whether segments of this mean length would hold only a few cycles of the design's rhythm. */
bool tvseg_shape_is_finer_than_rhythm(const struct tvseg_design *design, size_t length);

/* Cuts a design of real responses, any of which may be missing; its regressors are not read.
 * Returns an entry for each segment, of which the first says nothing, for the caller to free. */
struct tvseg_shape_change *tvseg_shape_find(const struct tvseg_design *design,
                                            const struct tvseg_shape_request *request,
                                            struct tvseg_partition *partition);

#endif
