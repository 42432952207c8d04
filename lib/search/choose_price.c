/* PELT (Killick, Fearnhead and Eckley).  With F(t) the least objective of the rows before t,
 *
 *     F(t) = min over s of F(s) + loss(s, t) + price.
 *
 * Once F(s) + loss(s, t) > F(t), a change at t beats one at s for every later end that t may
 * serve.  Those begin min_length rows on, so s has to be kept until then. */
#include "search/choose.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* A row where the last segment may start. */
struct start {
    size_t row, candidate; /* candidates are numbered from 1, and 0 is the series' start */
    size_t expiry;         /* the first end that it can't be best for */
    double before, total;  /* F(s), and F(s) + loss(s, t) at the last t that it could serve */
};

struct pelt {
    const struct tvseg_cost *cost;
    const struct tvseg_goal *goal;
    struct start *starts;
    double *stats; /* from each start up to the present candidate */
    size_t count, capacity, stats_capacity;
    double *scratch;
};

static double *stats_of(const struct pelt *pelt, size_t start)
{
    return pelt->stats + start * pelt->cost->stats_size;
}

static void open_start(struct pelt *pelt, size_t candidate, size_t row, double before)
{
    size_t size = pelt->cost->stats_size, needed = pelt->count + 1;
    pelt->starts = tvseg_grow(pelt->starts, &pelt->capacity, needed, sizeof *pelt->starts);
    pelt->stats = tvseg_grow(pelt->stats, &pelt->stats_capacity, needed * size + 1, sizeof(double));
    memset(stats_of(pelt, pelt->count), 0, size * sizeof(double));
    pelt->starts[pelt->count++] = (struct start){row, candidate, SIZE_MAX, before, -INFINITY};
}

/* Extends every last segment by `piece`, to `end`.  Returns the best, or NULL if all are short. */
static const struct start *extend(struct pelt *pelt, const double *piece, size_t end)
{
    const struct tvseg_cost *cost = pelt->cost;
    const struct start *best = NULL;
    for (size_t i = 0; i < pelt->count; i++) {
        struct start *start = &pelt->starts[i];
        double *stats = stats_of(pelt, i);
        tvseg_cost_join(cost, stats, piece, stats);
        if (end - start->row < pelt->goal->min_length)
            continue;
        start->total = start->before + tvseg_cost_loss(cost, start->row, end, stats, pelt->scratch);
        if (!best || start->total < best->total)
            best = start;
    }
    return best;
}

/* Marks the starts that a change at `end`, with F = `objective`, beats; and the worst of the others
 * if they overflow the beam. */
static void condemn(struct pelt *pelt, size_t end, double objective, size_t beam)
{
    struct start *worst = NULL;
    size_t living = 0;
    for (struct start *start = pelt->starts; start < pelt->starts + pelt->count; start++) {
        if (start->expiry != SIZE_MAX || start->total == -INFINITY)
            continue;
        if (start->total > objective) {
            start->expiry = end + pelt->goal->min_length;
            continue;
        }
        living++;
        if (!worst || start->total >= worst->total)
            worst = start;
    }
    if (worst && living > beam)
        worst->expiry = end + pelt->goal->min_length;
}

/* The order of the starts is of no account, so the last one fills each gap. */
static void drop_expired(struct pelt *pelt, size_t end)
{
    for (size_t i = pelt->count; i-- > 0;) {
        if (pelt->starts[i].expiry > end)
            continue;
        pelt->starts[i] = pelt->starts[--pelt->count];
        memmove(stats_of(pelt, i), stats_of(pelt, pelt->count),
                pelt->cost->stats_size * sizeof(double));
    }
}

static void trace_back(const size_t *previous, struct tvseg_partition *candidates)
{
    size_t kept = candidates->count;
    for (size_t at = candidates->count; at > 0; at = previous[at])
        candidates->ends[--kept] = candidates->ends[at - 1];
    candidates->count -= kept;
    memmove(candidates->ends, candidates->ends + kept, candidates->count * sizeof(size_t));
}

void tvseg_choose_by_price(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           size_t beam, struct tvseg_partition *candidates)
{
    const struct tvseg_cost *cost = &sums->cost;
    size_t *previous = tvseg_alloc(candidates->count + 1, sizeof *previous);
    double *piece = tvseg_alloc(cost->stats_size, sizeof *piece);
    struct pelt pelt = {.cost = cost, .goal = goal, .scratch = tvseg_sums_scratch(sums)};
    open_start(&pelt, 0, 0, 0);
    for (size_t at = 1; at <= candidates->count; at++) {
        size_t end = candidates->ends[at - 1];
        drop_expired(&pelt, end);
        tvseg_sums_get(sums, tvseg_partition_start(candidates, at - 1), end, piece, pelt.scratch);
        const struct start *best = extend(&pelt, piece, end);
        if (!best)
            continue;
        previous[at] = best->candidate;
        double objective = best->total + goal->price;
        condemn(&pelt, end, objective, beam);
        open_start(&pelt, at, end, objective);
    }
    trace_back(previous, candidates);
    free(pelt.starts);
    free(pelt.stats);
    free(piece);
    free(previous);
    free(pelt.scratch);
}
