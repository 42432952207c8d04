#include "search/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"

/* Segments on each side of a seam that are moved again: enough to merge two changes there. */
enum { SEAM = 2 };

struct sweep {
    const struct tvseg_sums *sums;
    const struct tvseg_goal *goal;
    tvseg_move *move;
    const size_t *ends; /* of the segments; NULL if they are grains */
    size_t segments, grain;
    size_t tasks;
    struct tvseg_stretch *stretches;
};

static size_t bound(const struct sweep *sweep, size_t index)
{
    if (index == sweep->segments)
        return sweep->sums->cost.rows;
    return sweep->ends && index > 0 ? sweep->ends[index - 1] : index * sweep->grain;
}

static void move_stretch(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct sweep *sweep = context;
    size_t first = sweep->segments * task / sweep->tasks;
    size_t last = sweep->segments * (task + 1) / sweep->tasks, bounds[TVSEG_STRETCH_ROOM + 1];
    for (size_t k = first; k <= last; k++)
        bounds[k - first] = bound(sweep, k);
    struct tvseg_stretch stretch = {sweep->sums, sweep->goal, last - first, bounds};
    sweep->move(&stretch);
    stretch.bounds = tvseg_resize(NULL, stretch.count + 1, sizeof *bounds);
    memcpy(stretch.bounds, bounds, (stretch.count + 1) * sizeof *bounds);
    sweep->stretches[task] = stretch;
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
    struct tvseg_stretch seam = {sweep->sums, sweep->goal, before + after, bounds};
    sweep->move(&seam);
    append(chain, seam.bounds + 1, seam.count);
    append(chain, next->bounds + 1 + after, next->count - after);
}

static struct tvseg_partition run(struct sweep sweep)
{
    sweep.tasks = tvseg_parts(sweep.segments, TVSEG_STRETCH_SEGMENTS);
    sweep.stretches = tvseg_alloc(sweep.tasks, sizeof *sweep.stretches);
    tvseg_parallel_for(sweep.tasks, move_stretch, &sweep);

    struct chain chain = {0};
    for (size_t i = 0; i < sweep.tasks; i++) {
        const struct tvseg_stretch *stretch = &sweep.stretches[i];
        if (i == 0 || !sweep.ends)
            append(&chain, stretch->bounds + 1, stretch->count);
        else
            append_over_seam(&sweep, stretch, &chain);
        free(stretch->bounds);
    }
    free(sweep.stretches);
    return chain.partition;
}

void tvseg_sweep(const struct tvseg_sums *sums, const struct tvseg_goal *goal, tvseg_move *move,
                 struct tvseg_partition *partition)
{
    size_t *ends = partition->ends;
    *partition = run((struct sweep){sums, goal, move, ends, .segments = partition->count});
    free(ends);
}

struct tvseg_partition tvseg_sweep_grains(const struct tvseg_sums *sums,
                                          const struct tvseg_goal *goal, size_t grain)
{
    return run((struct sweep){sums, goal, tvseg_move_merge, .grain = grain,
                              .segments = tvseg_more(sums->cost.rows / grain, 1)});
}
