#include "detect/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/order.h"

/* Segments of twice so many rows are still found. */
enum { GRAIN_ROWS = 4 };

struct sweep {
    const struct tvseg_hypothesis *hypothesis;
    void (*move)(struct tvseg_stretch *stretch);
    size_t segments;
    size_t grain;     /* if not 0, the segments are not the partition's, but of so many rows */
    size_t shortfall; /* of the first stretch */
    struct tvseg_stretch *stretches;
};

static size_t bound(const struct sweep *sweep, size_t index)
{
    if (index == sweep->segments)
        return sweep->hypothesis->readings->rows;
    return sweep->grain ? index * sweep->grain
                        : tvseg_partition_start(&sweep->hypothesis->partition, index);
}

static void move_stretch(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct sweep *sweep = context;
    size_t reach = (index + 1) * TVSEG_STRETCH_SEGMENTS - sweep->shortfall;
    size_t first = index > 0 ? reach - TVSEG_STRETCH_SEGMENTS : 0;
    size_t last = tvseg_fewer(reach, sweep->segments), bounds[TVSEG_STRETCH_ROOM + 1];
    for (size_t k = first; k <= last; k++)
        bounds[k - first] = bound(sweep, k);
    struct tvseg_stretch stretch = {sweep->hypothesis, last - first, bounds};
    sweep->move(&stretch);
    stretch.bounds = tvseg_resize(NULL, stretch.count + 1, sizeof *bounds);
    memcpy(stretch.bounds, bounds, (stretch.count + 1) * sizeof *bounds);
    sweep->stretches[index] = stretch;
}

static void run(struct sweep *sweep, struct tvseg_partition *partition)
{
    size_t tasks = (sweep->segments + sweep->shortfall - 1) / TVSEG_STRETCH_SEGMENTS + 1, count = 0;
    sweep->stretches = tvseg_alloc(tasks, sizeof *sweep->stretches);
    tvseg_parallel_for(tasks, move_stretch, sweep);

    for (size_t i = 0; i < tasks; i++)
        count += sweep->stretches[i].count;
    partition->ends = tvseg_resize(partition->ends, count, sizeof *partition->ends);
    partition->count = 0;
    for (size_t i = 0; i < tasks; i++) {
        const struct tvseg_stretch *stretch = &sweep->stretches[i];
        memcpy(partition->ends + partition->count, stretch->bounds + 1,
               stretch->count * sizeof *partition->ends);
        partition->count += stretch->count;
        free(stretch->bounds);
    }
    free(sweep->stretches);
}

void tvseg_sweep(struct tvseg_hypothesis *hypothesis, size_t turn,
                 void (*move)(struct tvseg_stretch *stretch))
{
    struct sweep sweep = {hypothesis, move, .segments = hypothesis->partition.count};
    if (turn % 2 == 1 && sweep.segments > TVSEG_STRETCH_SEGMENTS)
        sweep.shortfall = TVSEG_STRETCH_SEGMENTS / 2;
    run(&sweep, &hypothesis->partition);
}

static size_t grain_rows(const struct tvseg_hypothesis *hypothesis)
{
    return tvseg_more(GRAIN_ROWS, hypothesis->min_length);
}

size_t tvseg_grains(const struct tvseg_hypothesis *hypothesis)
{
    return tvseg_more(hypothesis->readings->rows / grain_rows(hypothesis), 1);
}

void tvseg_sweep_grains(struct tvseg_hypothesis *hypothesis)
{
    struct sweep sweep = {hypothesis, tvseg_stretch_merge, .segments = tvseg_grains(hypothesis),
                          .grain = grain_rows(hypothesis)};
    run(&sweep, &hypothesis->partition);
}
