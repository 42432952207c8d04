/* The neighbours of a signal's windows, at every width and in every view. */
#ifndef TVSEG_SHAPE_GRAPH_H
#define TVSEG_SHAPE_GRAPH_H

#include "shape/neighbours.h"

/* The windows of one width.  Query k is the one that begins at point k × stride. */
struct tvseg_layer {
    size_t step, points; /* rows to a point, and points to a window */
    size_t stride, queries;
    size_t horizon; /* in points */
    struct tvseg_records *records[TVSEG_VIEWS];
};

enum { TVSEG_MOST_LAYERS = 11 };

struct tvseg_graph {
    struct tvseg_layer layers[TVSEG_MOST_LAYERS]; /* by rising width */
    size_t count;
};

/* The widths are 4, 8, 16 … rows, as far as the signal has room for; or else `width` alone, to
 * within an eighth, if that isn't 0.  A signal that is too short for any has no layers. */
void tvseg_graph_create(struct tvseg_graph *graph, const struct tvseg_waveform *signal,
                        size_t width);
void tvseg_graph_free(struct tvseg_graph *graph);

#endif
