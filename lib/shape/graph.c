#include "shape/graph.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"
#include "shape/shape.h"

/* A width is tried if the signal holds so many such windows, end to end. */
enum { AMPLE_WINDOWS = 10 };

/* Queries overlap by half, since closer ones mostly find the same matches.  The narrowest don't
 * overlap, being plentiful; and a layer that would have few takes more. */
enum { LEAST_STRIDE = 4, ENOUGH_QUERIES = 400 };

/* Each task also describes the windows within the horizon of its queries, and this many queries
 * make that cost small.  A power of two would put all of a candidate's numbers in one set of the
 * cache. */
enum { QUERIES_TO_A_TASK = 1008 };

/* In a longer series, the narrow windows look only so many widths away, as the wide ones do.  That
 * saves a third of the search, and long regimes are then left to the many wider layers. */
enum { LONG_SERIES = 1 << 17, WIDTHS_TO_HORIZON = TVSEG_HORIZON / TVSEG_MOST_POINTS };

struct job {
    const struct tvseg_scale *scale;
    const struct tvseg_layer *layer;
};

static void search_part(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct job *job = context;
    const struct tvseg_layer *layer = job->layer;
    const struct tvseg_windows windows = {job->scale, layer->points, index % TVSEG_VIEWS};
    size_t first = index / TVSEG_VIEWS * QUERIES_TO_A_TASK;
    tvseg_neighbours_find(&windows, layer->horizon, first * layer->stride, layer->stride,
                          tvseg_fewer(QUERIES_TO_A_TASK, layer->queries - first),
                          layer->records[windows.view] + first);
}

static void add_layer(struct tvseg_graph *graph, struct tvseg_scale *scale, size_t width)
{
    while (width > scale->step * TVSEG_MOST_POINTS)
        tvseg_scale_coarsen(scale);
    size_t points = width / scale->step, windows = scale->points - points + 1;
    size_t stride = tvseg_more(points / 2, LEAST_STRIDE);
    stride = tvseg_more(tvseg_fewer(stride, windows / ENOUGH_QUERIES), 1);
    size_t horizon = scale->points > LONG_SERIES ? WIDTHS_TO_HORIZON * points : TVSEG_HORIZON;

    struct tvseg_layer *layer = &graph->layers[graph->count++];
    *layer = (struct tvseg_layer){scale->step, points, stride, tvseg_parts(windows, stride),
                                  horizon,     {0}};
    for (size_t view = 0; view < TVSEG_VIEWS; view++)
        layer->records[view] = tvseg_alloc(layer->queries, sizeof(struct tvseg_records));
    tvseg_parallel_for(TVSEG_VIEWS * tvseg_parts(layer->queries, QUERIES_TO_A_TASK), search_part,
                       &(struct job){scale, layer});
}

void tvseg_graph_create(struct tvseg_graph *graph, const struct tvseg_waveform *signal,
                        size_t width)
{
    graph->count = 0;
    if (signal->columns == 0 || width > signal->rows)
        return;
    struct tvseg_scale scale;
    tvseg_scale_create(&scale, signal);
    if (width > 0)
        add_layer(graph, &scale, width);
    else
        for (width = TVSEG_NARROWEST_WINDOW;
             width * AMPLE_WINDOWS <= signal->rows && graph->count < TVSEG_MOST_LAYERS; width *= 2)
            add_layer(graph, &scale, width);
    tvseg_scale_free(&scale);
}

void tvseg_graph_free(struct tvseg_graph *graph)
{
    for (size_t i = 0; i < graph->count; i++)
        for (size_t view = 0; view < TVSEG_VIEWS; view++)
            free(graph->layers[i].records[view]);
}
