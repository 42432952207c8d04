/* How unlike the two parts of a stretch are.  Each window in the stretch is linked to its nearest
 * neighbour there, and few links cross a change. */
#ifndef TVSEG_SHAPE_CONTRAST_H
#define TVSEG_SHAPE_CONTRAST_H

#include "shape/graph.h"

/* The rows at which the second part may begin: first, first + spacing … */
struct tvseg_places {
    size_t first, spacing, count;
};

enum { TVSEG_MOST_PLACES = 128 };

struct tvseg_contrast {
    size_t row;
    /* The share of the expected crossings that are missing, over all widths and views, and shrunk
     * where few are expected.  It is near 0 within a regime, and below 1. */
    double strength;
    double z; /* the innovations' missing crossings, in standard deviations of a count */
};

/* The place in rows start … end − 1 whose crossings fall furthest below those expected. */
struct tvseg_contrast tvseg_contrast_find(const struct tvseg_graph *graph, size_t start, size_t end,
                                          struct tvseg_places places);

#endif
