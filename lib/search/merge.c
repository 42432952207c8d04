/* Merging from the bottom up.  Each pass finds, by dynamic programming, the cheapest way to join
 * the segments in groups of at most REACH.  The changes that this limit forces it to keep are the
 * strongest of their neighbourhood, so a faint change lives until the segments on either side of
 * it are long enough to show it.  The passes shrink geometrically, and the work is linear. */
#include "search/stretch.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "search/thin.h"

enum { REACH = 4 };

/* Merging a group saves fewer than REACH prices, and raises the loss by at least the gain of any
 * change inside it.  So a change that gains REACH prices is never merged away.  The factor of 2
 * allows for a cost's own charges on short segments. */
static const double SAFE_PRICES = 2 * REACH;

/* The groups of so many bounds are costed together. */
enum { BOUNDS = 16, GROUPS = BOUNDS * REACH };

/* The best way to group the segments before some bound. */
struct grouping {
    double total;
    size_t from; /* the bound where its last group starts */
    size_t next; /* on the best path, the bound after this one */
};

struct merger {
    struct tvseg_stretch *stretch;
    const struct tvseg_cost *cost;
    double *stats;  /* of each segment */
    double *groups; /* of those on trial */
    double *scratch;
    struct grouping *best;
};

/* Costs the groups of 1 … REACH segments that end at bounds first … last − 1.  Those of one size
 * lie together, and each is the segment before it joined to a group of one fewer.  The loss of the
 * j + 1 segments before a bound is losses[ends[j] − (last − bound)]. */
static void cost_groups(const struct merger *merger, size_t first, size_t last, double *losses,
                        size_t ends[REACH])
{
    const struct tvseg_cost *cost = merger->cost;
    const size_t *bounds = merger->stretch->bounds;
    size_t size = cost->stats_size, total = 0;
    struct tvseg_span spans[GROUPS];
    for (size_t j = 0; j < REACH && j + 1 < last; j++) {
        size_t lowest = tvseg_more(first, j + 1), count = last - lowest;
        const double *segments = merger->stats + (lowest - 1 - j) * size;
        double *groups = merger->groups + total * size;
        if (j == 0)
            memcpy(groups, segments, count * size * sizeof *groups);
        else
            tvseg_cost_join_each(cost, count, 1, segments, groups - count * size, groups);
        for (size_t bound = lowest; bound < last; bound++)
            spans[total++] = (struct tvseg_span){bounds[bound - 1 - j], bounds[bound]};
        ends[j] = total;
    }
    cost->losses(cost->context, total, spans, merger->groups, merger->scratch, losses);
}

static void find_groupings(const struct merger *merger)
{
    for (size_t first = 1; first <= merger->stretch->count; first += BOUNDS) {
        size_t last = tvseg_fewer(first + BOUNDS, merger->stretch->count + 1), ends[REACH] = {0};
        double losses[GROUPS];
        cost_groups(merger, first, last, losses, ends);
        for (size_t bound = first; bound < last; bound++) {
            double least = INFINITY;
            size_t from = bound - 1;
            /* The latest total is read last, so that the processor need not wait for it. */
            for (size_t j = REACH; j-- > 0;) {
                if (j >= bound)
                    continue;
                double total = merger->best[bound - 1 - j].total + losses[ends[j] - (last - bound)];
                size_t better = total <= least; /* a branch would often be mispredicted */
                from -= better * (from - (bound - 1 - j));
                least = tvseg_min(total, least);
            }
            merger->best[bound].total = least + merger->stretch->goal->price;
            merger->best[bound].from = from;
        }
    }
}

static void regroup(const struct merger *merger)
{
    struct tvseg_stretch *stretch = merger->stretch;
    struct grouping *best = merger->best;
    find_groupings(merger);
    for (size_t bound = stretch->count; bound > 0; bound = best[bound].from)
        best[best[bound].from].next = bound;

    size_t count = 0, size = merger->cost->stats_size;
    for (size_t from = 0; from < stretch->count; from = best[from].next) {
        double *group = merger->stats + count * size;
        const double *so_far = merger->stats + from * size;
        for (size_t k = from + 1; k < best[from].next; k++, so_far = group)
            tvseg_cost_join(merger->cost, so_far, merger->stats + k * size, group);
        if (so_far != group)
            memcpy(group, so_far, size * sizeof *group);
        stretch->bounds[++count] = stretch->bounds[best[from].next];
    }
    stretch->count = count;
}

static void merge_all(struct tvseg_stretch *stretch)
{
    const struct tvseg_sums *sums = stretch->sums;
    size_t size = sums->cost.stats_size, groups = tvseg_fewer(GROUPS, REACH * stretch->count);
    if (stretch->count == 1)
        return;
    struct merger merger = {
        .stretch = stretch,
        .cost = &sums->cost,
        .stats = tvseg_resize(NULL, (stretch->count + groups) * size, sizeof(double)),
        .scratch = tvseg_sums_scratch(sums),
        .best = tvseg_alloc(stretch->count + 1, sizeof *merger.best)};
    merger.groups = merger.stats + stretch->count * size;
    tvseg_sums_get_each(sums, stretch->count, stretch->bounds, merger.stats, merger.scratch);
    for (size_t before = SIZE_MAX; stretch->count > 1 && stretch->count < before;) {
        before = stretch->count;
        regroup(&merger);
    }
    free(merger.stats);
    free(merger.scratch);
    free(merger.best);
}

/* With no statistics to join, each loss reads all its rows, so only doubtful changes are tried. */
static void merge_doubtful(struct tvseg_stretch *stretch)
{
    size_t *bounds = stretch->bounds, count = 0;
    double *gains = tvseg_change_gains(stretch->sums, bounds[0],
                                       &(struct tvseg_partition){bounds + 1, stretch->count});
    for (size_t first = 0, last = 1; last <= stretch->count; last++) {
        if (last < stretch->count && !(gains[last - 1] > SAFE_PRICES * stretch->goal->price))
            continue;
        struct tvseg_stretch part = {stretch->sums, stretch->goal, last - first, bounds + count};
        memmove(part.bounds, bounds + first, (part.count + 1) * sizeof *bounds);
        merge_all(&part);
        count += part.count;
        first = last;
    }
    stretch->count = count;
    free(gains);
}

void tvseg_move_merge(struct tvseg_stretch *stretch)
{
    if (stretch->sums->cost.stats_size == 0 && stretch->count > 2)
        merge_doubtful(stretch);
    else
        merge_all(stretch);
}
