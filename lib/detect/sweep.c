#include "detect/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/order.h"

/* Segments on each side of a seam that are moved again: enough to make one of two changes there. */
enum { SEAM = 2 };

struct sweep {
    const struct tvseg_hypothesis *hypothesis;
    void (*move)(struct tvseg_stretch *stretch);
    size_t segments;
    size_t grain; /* if not 0, the segments are not the partition's, but of so many rows */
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
    size_t first = index * TVSEG_STRETCH_SEGMENTS, bounds[TVSEG_STRETCH_ROOM + 1];
    size_t last = tvseg_fewer(first + TVSEG_STRETCH_SEGMENTS, sweep->segments);
    for (size_t k = first; k <= last; k++)
        bounds[k - first] = bound(sweep, k);
    struct tvseg_stretch stretch = {sweep->hypothesis, last - first, bounds};
    sweep->move(&stretch);
    stretch.bounds = tvseg_resize(NULL, stretch.count + 1, sizeof *bounds);
    memcpy(stretch.bounds, bounds, (stretch.count + 1) * sizeof *bounds);
    sweep->stretches[index] = stretch;
}

/* A partition that grows. */
struct chain {
    struct tvseg_partition partition;
    size_t capacity;
};

static void append(struct chain *chain, const size_t *ends, size_t count)
{
    struct tvseg_partition *partition = &chain->partition;
    partition->ends =
        tvseg_grow(partition->ends, &chain->capacity, partition->count + count, sizeof *ends);
    memcpy(partition->ends + partition->count, ends, count * sizeof *ends);
    partition->count += count;
}

static void append_over_seam(const struct sweep *sweep, const struct tvseg_stretch *next,
                             struct chain *chain)
{
    struct tvseg_partition *partition = &chain->partition;
    size_t before = tvseg_fewer(SEAM, partition->count), after = tvseg_fewer(SEAM, next->count);
    size_t bounds[TVSEG_STRETCH_ROOM + 1];
    partition->count -= before;
    for (size_t k = 0; k < before; k++)
        bounds[k] = tvseg_partition_start(partition, partition->count + k);
    memcpy(bounds + before, next->bounds, (after + 1) * sizeof *bounds);
    struct tvseg_stretch seam = {sweep->hypothesis, before + after, bounds};
    sweep->move(&seam);
    append(chain, seam.bounds + 1, seam.count);
    append(chain, next->bounds + 1 + after, next->count - after);
}

static void run(struct sweep *sweep, struct tvseg_partition *partition)
{
    size_t tasks = (sweep->segments - 1) / TVSEG_STRETCH_SEGMENTS + 1;
    sweep->stretches = tvseg_alloc(tasks, sizeof *sweep->stretches);
    tvseg_parallel_for(tasks, move_stretch, sweep);

    struct chain chain = {0};
    for (size_t i = 0; i < tasks; i++) {
        const struct tvseg_stretch *stretch = &sweep->stretches[i];
        if (i == 0 || sweep->grain)
            append(&chain, stretch->bounds + 1, stretch->count);
        else
            append_over_seam(sweep, stretch, &chain);
        free(stretch->bounds);
    }
    free(sweep->stretches);
    free(partition->ends);
    *partition = chain.partition;
}

void tvseg_sweep(struct tvseg_hypothesis *hypothesis, void (*move)(struct tvseg_stretch *stretch))
{
    struct sweep sweep = {hypothesis, move, .segments = hypothesis->partition.count};
    run(&sweep, &hypothesis->partition);
}

void tvseg_sweep_grains(struct tvseg_hypothesis *hypothesis, size_t grain)
{
    struct sweep sweep = {hypothesis, tvseg_stretch_merge, .grain = grain,
                          .segments = tvseg_more(hypothesis->readings->rows / grain, 1)};
    run(&sweep, &hypothesis->partition);
}
