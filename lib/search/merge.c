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

enum { REACH = 4 };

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

/* Group j of a bound is the j + 1 segments before it.  Returns how many there are. */
static size_t form_groups(const struct merger *merger, size_t bound, double *groups,
                          struct tvseg_span *spans)
{
    const size_t *bounds = merger->stretch->bounds;
    size_t size = merger->cost->stats_size, count = tvseg_fewer(REACH, bound);
    const double *last = merger->stats + (bound - 1) * size;
    memcpy(groups, last, size * sizeof *groups);
    for (size_t j = 1; j < count; j++)
        tvseg_cost_join(merger->cost, last - j * size, groups + (j - 1) * size, groups + j * size);
    for (size_t j = 0; j < count; j++)
        spans[j] = (struct tvseg_span){bounds[bound - 1 - j], bounds[bound]};
    return count;
}

static size_t choose_group(const struct merger *merger, size_t bound, const double *losses)
{
    struct grouping best = {.total = INFINITY, .from = bound - 1};
    size_t count = tvseg_fewer(REACH, bound);
    for (size_t j = 0; j < count; j++) {
        double total = merger->best[bound - 1 - j].total + losses[j];
        size_t better = total < best.total; /* a branch here would be a coin toss */
        best.from -= better * (best.from - (bound - 1 - j));
        best.total = tvseg_min(total, best.total);
    }
    best.total += merger->stretch->goal->price;
    merger->best[bound] = best;
    return count;
}

static void find_groupings(const struct merger *merger)
{
    const struct tvseg_cost *cost = merger->cost;
    for (size_t first = 1; first <= merger->stretch->count; first += BOUNDS) {
        size_t last = tvseg_fewer(first + BOUNDS, merger->stretch->count + 1), count = 0;
        struct tvseg_span spans[GROUPS];
        double losses[GROUPS];
        for (size_t bound = first; bound < last; bound++)
            count += form_groups(merger, bound, merger->groups + count * cost->stats_size,
                                 spans + count);
        cost->losses(cost->context, count, spans, merger->groups, merger->scratch, losses);
        for (size_t bound = first, at = 0; bound < last; bound++)
            at += choose_group(merger, bound, losses + at);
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
        memmove(group, merger->stats + from * size, size * sizeof *group);
        for (size_t k = from + 1; k < best[from].next; k++)
            tvseg_cost_join(merger->cost, group, merger->stats + k * size, group);
        stretch->bounds[++count] = stretch->bounds[best[from].next];
    }
    stretch->count = count;
}

void tvseg_move_merge(struct tvseg_stretch *stretch)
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
    for (size_t k = 0; k < stretch->count; k++)
        tvseg_sums_get(sums, stretch->bounds[k], stretch->bounds[k + 1], merger.stats + k * size,
                       merger.scratch);
    for (size_t before = SIZE_MAX; stretch->count > 1 && stretch->count < before;) {
        before = stretch->count;
        regroup(&merger);
    }
    free(merger.stats);
    free(merger.scratch);
    free(merger.best);
}
