/* Merging from the bottom up.  Each pass finds, by dynamic programming, the cheapest way to join
 * the segments in groups of at most REACH.  The changes that this limit forces it to keep are the
 * strongest of their neighbourhood, so a faint change lives until the segments on either side of
 * it are long enough to show it.  The passes shrink geometrically, and the work is linear. */
#include "detect/stretch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/order.h"

enum { REACH = 4 };

/* The groups of so many bounds are costed together. */
enum { BOUNDS = 16 };

/* The best way to group the segments before some bound. */
struct grouping {
    double total;
    size_t from; /* the bound where its last group starts */
    size_t next; /* on the best path, the bound after this one */
};

struct merger {
    struct tvseg_stretch *stretch;
    struct tvseg_run *runs;   /* of each segment */
    struct tvseg_run *groups; /* those on trial: REACH for each of BOUNDS bounds */
    struct grouping *best;
};

/* Group j of a bound is the j + 1 segments before it, or as many as there are. */
static void form_groups(const struct merger *merger, size_t bound, struct tvseg_run *groups)
{
    const struct tvseg_readings *readings = merger->stretch->hypothesis->readings;
    size_t p = readings->count;
    for (size_t i = 0; i < p; i++) {
        const struct tvseg_run *last = &merger->runs[(bound - 1) * p + i];
        struct tvseg_run group = groups[i] = *last;
        for (size_t j = 1; j < REACH; j++) {
            if (j < bound)
                tvseg_run_join(last - j * p, &group, &group);
            groups[j * p + i] = group;
        }
    }
}

static void choose_group(const struct merger *merger, size_t bound, const double *costs)
{
    struct grouping best = {.total = INFINITY, .from = bound - 1};
    for (size_t j = 0; j < tvseg_fewer(REACH, bound); j++) {
        double total = merger->best[bound - 1 - j].total + costs[j];
        size_t better = total < best.total; /* a branch here would be a coin toss */
        best.from -= better * (best.from - (bound - 1 - j));
        best.total = tvseg_min(total, best.total);
    }
    best.total += merger->stretch->hypothesis->price;
    merger->best[bound] = best;
}

static void find_groupings(const struct merger *merger)
{
    const struct tvseg_stretch *stretch = merger->stretch;
    size_t p = stretch->hypothesis->readings->count;
    for (size_t first = 1; first <= stretch->count; first += BOUNDS) {
        size_t count = tvseg_fewer(stretch->count + 1 - first, BOUNDS);
        double costs[BOUNDS * REACH];
        for (size_t k = 0; k < count; k++)
            form_groups(merger, first + k, merger->groups + k * REACH * p);
        tvseg_hypothesis_costs(stretch->hypothesis, merger->groups, count * REACH, costs);
        for (size_t k = 0; k < count; k++)
            choose_group(merger, first + k, costs + k * REACH);
    }
}

static void regroup(const struct merger *merger)
{
    struct tvseg_stretch *stretch = merger->stretch;
    const struct tvseg_readings *readings = stretch->hypothesis->readings;
    struct grouping *best = merger->best;
    find_groupings(merger);
    for (size_t bound = stretch->count; bound > 0; bound = best[bound].from)
        best[best[bound].from].next = bound;

    size_t count = 0, p = readings->count;
    for (size_t from = 0; from < stretch->count; from = best[from].next) {
        struct tvseg_run *group = merger->runs + count * p;
        memmove(group, merger->runs + from * p, p * sizeof *group);
        for (size_t k = from + 1; k < best[from].next; k++)
            tvseg_readings_join(readings, group, merger->runs + k * p, group);
        stretch->bounds[++count] = stretch->bounds[best[from].next];
    }
    stretch->count = count;
}

void tvseg_stretch_merge(struct tvseg_stretch *stretch)
{
    const struct tvseg_readings *readings = stretch->hypothesis->readings;
    struct merger merger = {
        .stretch = stretch,
        .runs = tvseg_readings_room(readings, stretch->count + (size_t)BOUNDS * REACH),
        .best = tvseg_alloc(stretch->count + 1, sizeof *merger.best)};
    merger.groups = merger.runs + stretch->count * readings->count;
    for (size_t k = 0; k < stretch->count; k++)
        tvseg_readings_run(readings, stretch->bounds[k], stretch->bounds[k + 1],
                           merger.runs + k * readings->count);
    for (size_t before = SIZE_MAX; stretch->count > 1 && stretch->count < before;) {
        before = stretch->count;
        regroup(&merger);
    }
    free(merger.runs);
    free(merger.best);
}
