/* Merging from the bottom up.  Each pass finds, by dynamic programming, the cheapest way to join
 * the segments in groups of at most REACH.  The changes that this limit forces it to keep are the
 * strongest of their neighbourhood, so a faint change lives until the segments on either side of
 * it are long enough to show it.  The passes shrink geometrically, and the work is linear. */
#include "detect/stretch.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { REACH = 4 };

/* The best way to group the segments before some bound. */
struct grouping {
    double total;
    size_t from; /* the bound where its last group starts */
    size_t next; /* on the best path, the bound after this one */
};

struct merger {
    struct tvseg_stretch *stretch;
    struct tvseg_run *runs, *group; /* of each segment, and of the group on trial */
    struct grouping *best;
};

static struct grouping best_grouping(const struct merger *merger, size_t bound)
{
    const struct tvseg_hypothesis *hypothesis = merger->stretch->hypothesis;
    const struct tvseg_readings *readings = hypothesis->readings;
    const struct tvseg_run *group = merger->runs + (bound - 1) * readings->count;
    struct grouping best = {.total = INFINITY, .from = bound - 1};
    for (size_t from = bound - 1;; from--) {
        double total = merger->best[from].total + tvseg_hypothesis_cost(hypothesis, group);
        best.from = total < best.total ? from : best.from;
        best.total = total < best.total ? total : best.total;
        if (from == 0 || bound - from == REACH)
            break;
        tvseg_readings_join(readings, merger->runs + (from - 1) * readings->count, group,
                            merger->group);
        group = merger->group;
    }
    best.total += hypothesis->price;
    return best;
}

static void regroup(const struct merger *merger)
{
    struct tvseg_stretch *stretch = merger->stretch;
    const struct tvseg_readings *readings = stretch->hypothesis->readings;
    struct grouping *best = merger->best;
    for (size_t bound = 1; bound <= stretch->count; bound++)
        best[bound] = best_grouping(merger, bound);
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
    struct merger merger = {.stretch = stretch,
                            .runs = tvseg_readings_room(readings, stretch->count + 1),
                            .best = tvseg_alloc(stretch->count + 1, sizeof *merger.best)};
    merger.group = merger.runs + stretch->count * readings->count;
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
