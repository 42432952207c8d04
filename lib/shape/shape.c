#include "shape/shape.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"
#include "shape/blocks.h"
#include "shape/cut.h"
#include "shape/place.h"

/* Two of the narrowest windows, so that one can be the other's neighbour. */
enum { SHORTEST_SEGMENT = 2 * TVSEG_NARROWEST_WINDOW };

/* A stroke is about a third of a cycle. */
enum { STROKES_IN_FEW_CYCLES = 16 };

struct placement {
    const struct tvseg_waveform *signal;
    const struct tvseg_graph *graph;
    struct tvseg_shape_cut cut;
    size_t min_length;
    size_t first; /* every other change from this one is placed, while those between hold still */
    struct tvseg_shape_change *changes;
};

static void place_one(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct placement *placement = context;
    const struct tvseg_waveform *signal = placement->signal;
    size_t k = placement->first + 2 * index;
    struct tvseg_bound *bound = &placement->cut.bounds[k];
    struct tvseg_placing placing = tvseg_shape_place(
        signal, placement->graph, bound[-1].row, bound->row, bound[1].row, placement->min_length);
    bound->row = placing.row;
    /* Where rows were left out, the change may lie anywhere among them. */
    placement->changes[k] = (struct tvseg_shape_change){
        bound->p_value, tvseg_waveform_source(signal, placing.low - 1) + 1,
        tvseg_waveform_source(signal, placing.high)};
}

/* For a request that the search could not meet: too few rows are present, or few to spare. */
static struct tvseg_shape_change *cut_evenly(size_t rows, struct tvseg_partition *partition)
{
    struct tvseg_shape_change *changes = tvseg_alloc(partition->count, sizeof *changes);
    for (size_t k = 0; k < partition->count; k++) {
        partition->ends[k] = rows * (k + 1) / partition->count;
        changes[k] = (struct tvseg_shape_change){1, 1, rows - 1};
    }
    return changes;
}

bool tvseg_shape_is_finer_than_rhythm(const struct tvseg_design *design, size_t length)
{
    struct tvseg_waveform signal;
    tvseg_waveform_create(&signal, design);
    size_t stroke = tvseg_stroke_length(&signal, 0, signal.rows);
    tvseg_waveform_free(&signal);
    return length < STROKES_IN_FEW_CYCLES * stroke;
}

struct tvseg_shape_change *tvseg_shape_find(const struct tvseg_design *design,
                                            const struct tvseg_shape_request *request,
                                            struct tvseg_partition *partition)
{
    struct tvseg_waveform signal;
    struct tvseg_graph graph;
    tvseg_waveform_create(&signal, design);
    tvseg_graph_create(&graph, &signal, request->window);
    size_t room = tvseg_more(signal.rows / (2 * tvseg_more(request->segments, 1)), 1);
    size_t min_length =
        request->min_length ? request->min_length : tvseg_fewer(SHORTEST_SEGMENT, room);
    struct placement placement = {
        &signal,    &graph, tvseg_shape_cut(&signal, &graph, request->segments, min_length),
        min_length, 0,      NULL};

    size_t count = tvseg_more(tvseg_more(placement.cut.segments, request->segments), 1);
    *partition = (struct tvseg_partition){tvseg_alloc(count, sizeof(size_t)), count};
    if (placement.cut.segments < count) {
        placement.changes = cut_evenly(design->rows, partition);
    } else {
        placement.changes = tvseg_alloc(count, sizeof *placement.changes);
        for (placement.first = 1; placement.first <= 2; placement.first++)
            tvseg_parallel_for((count + 1 - placement.first) / 2, place_one, &placement);
        for (size_t k = 1; k < count; k++)
            partition->ends[k - 1] = tvseg_waveform_source(&signal, placement.cut.bounds[k].row);
        partition->ends[count - 1] = design->rows;
    }
    free(placement.cut.bounds);
    tvseg_graph_free(&graph);
    tvseg_waveform_free(&signal);
    return placement.changes;
}
