#include "search/cost.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"

/* A run reads up to a leaf of rows at each end, and the tree has two nodes for each leaf. */
enum { LEAST_LEAF_ROWS = 32, LEAVES_PER_TASK = 128 };

static double *node(const struct tvseg_sums *sums, size_t index)
{
    return sums->tree + index * sums->cost.stats_size;
}

static void sum_leaves(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct tvseg_sums *sums = context;
    size_t first = task * LEAVES_PER_TASK;
    for (size_t leaf = first; leaf < first + LEAVES_PER_TASK && leaf < sums->leaves; leaf++)
        sums->cost.accumulate(sums->cost.context, leaf * sums->leaf_rows,
                              (leaf + 1) * sums->leaf_rows, node(sums, sums->leaves + leaf));
}

void tvseg_sums_build(struct tvseg_sums *sums, const struct tvseg_cost *cost)
{
    size_t size = cost->stats_size;
    sums->cost = *cost;
    sums->leaf_rows = tvseg_more(size, LEAST_LEAF_ROWS);
    sums->leaves = size > 0 ? cost->rows / sums->leaf_rows : 0;
    sums->tree = tvseg_alloc(2 * sums->leaves * size, sizeof *sums->tree);
    tvseg_parallel_for(tvseg_parts(sums->leaves, LEAVES_PER_TASK), sum_leaves, sums);
    for (size_t i = sums->leaves; i-- > 1;)
        tvseg_stats_add(size, node(sums, 2 * i), node(sums, 2 * i + 1), node(sums, i));
}

void tvseg_sums_free(struct tvseg_sums *sums)
{
    free(sums->tree);
}

static void add_leaves(const struct tvseg_sums *sums, size_t first, size_t last, double *stats)
{
    size_t size = sums->cost.stats_size;
    for (first += sums->leaves, last += sums->leaves; first < last; first /= 2, last /= 2) {
        if (first % 2)
            tvseg_stats_add(size, stats, node(sums, first++), stats);
        if (last % 2)
            tvseg_stats_add(size, stats, node(sums, --last), stats);
    }
}

void tvseg_sums_get(const struct tvseg_sums *sums, size_t start, size_t end, double *stats)
{
    const struct tvseg_cost *cost = &sums->cost;
    if (cost->stats_size == 0)
        return;
    memset(stats, 0, cost->stats_size * sizeof *stats);
    if (end - start < 2 * sums->leaf_rows) {
        cost->accumulate(cost->context, start, end, stats);
        return;
    }
    size_t first = tvseg_parts(start, sums->leaf_rows), last = end / sums->leaf_rows;
    if (start < first * sums->leaf_rows)
        cost->accumulate(cost->context, start, first * sums->leaf_rows, stats);
    add_leaves(sums, first, last, stats);
    if (last * sums->leaf_rows < end)
        cost->accumulate(cost->context, last * sums->leaf_rows, end, stats);
}

double tvseg_sums_loss(const struct tvseg_sums *sums, size_t start, size_t end, double *work)
{
    tvseg_sums_get(sums, start, end, work);
    return sums->cost.loss(sums->cost.context, start, end, work, work + sums->cost.stats_size);
}
