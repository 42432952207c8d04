#include "search/cost.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "base/size.h"

enum { BLOCKS_PER_TASK = 128, MOST_DEPTH = 64, LANES = 4 };

/* `sum` may alias `a` or `b`, so the compiler would not vectorise a plain loop. */
TVSEG_KERNEL static void add_each(size_t size, size_t count, ptrdiff_t step, const double *a,
                                  const double *b, double *sum)
{
    for (ptrdiff_t at = 0; count-- > 0; at += step) {
        ptrdiff_t i = at, end = at + (ptrdiff_t)size;
        for (; i + LANES <= end; i += LANES)
            *(tvseg_lanes *)(sum + i) =
                *(const tvseg_lanes *)(a + i) + *(const tvseg_lanes *)(b + i);
        for (; i < end; i++)
            sum[i] = a[i] + b[i];
    }
}

void tvseg_cost_join_each(const struct tvseg_cost *cost, size_t count, int direction,
                          const double *a, const double *b, double *joined)
{
    ptrdiff_t step = direction * (ptrdiff_t)cost->stats_size;
    if (cost->join)
        cost->join(cost->context, count, step, a, b, joined);
    else
        add_each(cost->stats_size, count, step, a, b, joined);
}

static double *node(const struct tvseg_sums *sums, size_t index)
{
    return sums->tree + index * sums->cost.stats_size;
}

static void summarise_blocks(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct tvseg_sums *sums = context;
    size_t first = task * BLOCKS_PER_TASK, bounds[BLOCKS_PER_TASK + 1];
    for (size_t k = 0; k <= BLOCKS_PER_TASK; k++)
        bounds[k] = (first + k) * sums->cost.block_rows;
    tvseg_sums_get_each(sums, tvseg_fewer(sums->blocks - first, BLOCKS_PER_TASK), bounds,
                        node(sums, sums->blocks + first), NULL);
}

void tvseg_sums_build(struct tvseg_sums *sums, const struct tvseg_cost *cost)
{
    sums->cost = *cost;
    sums->blocks = cost->stats_size > 0 ? cost->rows / cost->block_rows : 0;
    sums->tree = tvseg_resize(NULL, 2 * sums->blocks * cost->stats_size, sizeof *sums->tree);
    tvseg_parallel_for(tvseg_parts(sums->blocks, BLOCKS_PER_TASK), summarise_blocks, sums);
    for (size_t i = sums->blocks; i-- > 1;)
        tvseg_cost_join(cost, node(sums, 2 * i), node(sums, 2 * i + 1), node(sums, i));
}

void tvseg_sums_free(struct tvseg_sums *sums)
{
    free(sums->tree);
}

double *tvseg_sums_scratch(const struct tvseg_sums *sums)
{
    return tvseg_resize(NULL, 2 * sums->cost.stats_size + sums->cost.scratch_size, sizeof(double));
}

/* Climbs from both ends.  The nodes met from the right end are joined last, in reverse. */
static void append_blocks(const struct tvseg_sums *sums, size_t first, size_t last, double *stats)
{
    size_t later[MOST_DEPTH], count = 0;
    for (first += sums->blocks, last += sums->blocks; first < last; first /= 2, last /= 2) {
        if (first % 2)
            tvseg_cost_join(&sums->cost, stats, node(sums, first++), stats);
        if (last % 2)
            later[count++] = --last;
    }
    while (count > 0)
        tvseg_cost_join(&sums->cost, stats, node(sums, later[--count]), stats);
}

void tvseg_sums_get(const struct tvseg_sums *sums, size_t start, size_t end, double *stats,
                    double *scratch)
{
    const struct tvseg_cost *cost = &sums->cost;
    if (cost->stats_size == 0)
        return;
    if (end - start < 2 * cost->block_rows) {
        cost->summarise(cost->context, start, end, stats);
        return;
    }
    size_t first = tvseg_parts(start, cost->block_rows), last = end / cost->block_rows;
    cost->summarise(cost->context, start, first * cost->block_rows, stats);
    append_blocks(sums, first, last, stats);
    cost->summarise(cost->context, last * cost->block_rows, end, scratch);
    tvseg_cost_join(cost, stats, scratch, stats);
}

void tvseg_sums_get_each(const struct tvseg_sums *sums, size_t count, const size_t *bounds,
                         double *stats, double *scratch)
{
    const struct tvseg_cost *cost = &sums->cost;
    for (size_t k = 0; k < count; k++) {
        size_t first = k;
        while (cost->summarise_each && k < count &&
               bounds[k + 1] - bounds[k] < 2 * cost->block_rows)
            k++;
        if (k > first)
            cost->summarise_each(cost->context, k - first, bounds + first,
                                 stats + first * cost->stats_size);
        if (k < count)
            tvseg_sums_get(sums, bounds[k], bounds[k + 1], stats + k * cost->stats_size, scratch);
    }
}

double tvseg_sums_loss(const struct tvseg_sums *sums, size_t start, size_t end, double *scratch)
{
    const struct tvseg_cost *cost = &sums->cost;
    double *rest = scratch + cost->stats_size;
    tvseg_sums_get(sums, start, end, scratch, rest);
    return tvseg_cost_loss(cost, start, end, scratch, rest);
}
