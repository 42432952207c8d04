#include "solve/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/solve.h"

/* A seam's error stays where it is, while those inside windows add up along the series.  So it may
 * be this many times theirs. */
static const double SEAM_SLACK = 16;

/* Where a window's loss is flat, the g that is held can push θ along for ever.  Growth by this
 * factor is taken for that. */
static const double RUNAWAY = 1e4;

struct piece {
    struct tvseg_solution solution; /* empty if the window keeps its segments */
    size_t steps;
};

struct sweep {
    const struct tvseg_problem *problem;
    const struct tvseg_settle_limits *limits;
    const struct tvseg_solution *old;
    size_t dimension;
    struct tvseg_window *windows;
    struct piece *pieces;
    double *held; /* g at each window's start and end */
};

/* g just before a segment: λw δ/‖δ‖, and 0 at the ends of the series. */
static void hold(const struct sweep *sweep, size_t segment, double *sum)
{
    if (segment == 0 || segment == sweep->old->partition.count)
        return;
    size_t d = sweep->dimension;
    const double *after = sweep->old->theta + segment * d, *before = after - d;
    double price = tvseg_jump_price(sweep->problem, sweep->old->partition.ends[segment - 1]);
    double length = tvseg_distance(d, before, after);
    for (size_t i = 0; i < d && length > 0; i++)
        sum[i] = price * ((after[i] - before[i]) / length);
}

static double largest_entry(size_t count, const double *values)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fabs(values[i]) > largest ? fabs(values[i]) : largest;
    return largest;
}

static void settle_window(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct sweep *sweep = context;
    struct tvseg_window *window = sweep->windows + index;
    size_t d = sweep->dimension;
    struct tvseg_chain chain =
        tvseg_chain_create(sweep->problem, sweep->old, window->first, window->last);
    hold(sweep, window->first, chain.entry);
    hold(sweep, window->last, chain.exit);
    memcpy(sweep->held + 2 * index * d, chain.entry, d * sizeof(double));
    memcpy(sweep->held + (2 * index + 1) * d, chain.exit, d * sizeof(double));
    double size = largest_entry(chain.count * d, chain.theta);
    struct tvseg_settling settling = tvseg_settle(&chain, sweep->limits);
    if (largest_entry(chain.count * d, chain.theta) > RUNAWAY * (1 + size))
        settling.ending = TVSEG_ENDING_STALLED;
    window->ending = settling.ending;
    sweep->pieces[index].steps = settling.steps;
    if (settling.ending == TVSEG_ENDING_SETTLED || settling.ending == TVSEG_ENDING_CROWDED)
        tvseg_chain_export(&chain, &sweep->pieces[index].solution);
    tvseg_chain_free(&chain);
}

static void append(size_t d, const struct tvseg_solution *from, size_t first, size_t last,
                   struct tvseg_solution *to)
{
    size_t at = to->partition.count, count = last - first;
    memcpy(to->partition.ends + at, from->partition.ends + first, count * sizeof(size_t));
    memcpy(to->theta + at * d, from->theta + first * d, count * d * sizeof(double));
    to->partition.count += count;
}

/* Frees the pieces' solutions as it goes. */
static struct tvseg_solution stitch(const struct sweep *sweep, size_t count)
{
    size_t d = sweep->dimension, most = sweep->old->partition.count, next = 0;
    for (size_t i = 0; i < count; i++)
        most += sweep->pieces[i].solution.partition.count;
    struct tvseg_solution joined = {.partition.ends = tvseg_resize(NULL, most, sizeof(size_t)),
                                    .theta = tvseg_resize(NULL, most, d * sizeof(double))};
    for (size_t i = 0; i < count; i++) {
        struct tvseg_window *window = sweep->windows + i;
        struct tvseg_solution *piece = &sweep->pieces[i].solution;
        append(d, sweep->old, next, window->first, &joined);
        size_t first = joined.partition.count;
        if (piece->partition.count > 0)
            append(d, piece, 0, piece->partition.count, &joined);
        else
            append(d, sweep->old, window->first, window->last, &joined);
        tvseg_solution_free(piece);
        next = window->last;
        window->first = first;
        window->last = joined.partition.count;
    }
    append(d, sweep->old, next, sweep->old->partition.count, &joined);
    return joined;
}

static bool is_open(const struct sweep *sweep, const struct tvseg_solution *solution,
                    size_t segment, const double *sum)
{
    if (segment == 0 || segment == solution->partition.count)
        return false;
    size_t d = sweep->dimension;
    const double *after = solution->theta + segment * d;
    double price = tvseg_jump_price(sweep->problem, solution->partition.ends[segment - 1]);
    return tvseg_distance(d, after - d, after) == 0 ||
           tvseg_jump_violation(d, after - d, after, price, sum) >
               SEAM_SLACK * sweep->limits->violation;
}

size_t tvseg_sweep(const struct tvseg_problem *problem, const struct tvseg_settle_limits *limits,
                   struct tvseg_windows *windows, struct tvseg_solution *solution)
{
    size_t d = problem->family->dimension(problem->design), steps = 0;
    struct sweep sweep = {.problem = problem,
                          .limits = limits,
                          .old = solution,
                          .dimension = d,
                          .windows = windows->items,
                          .pieces = tvseg_alloc(windows->count, sizeof *sweep.pieces),
                          .held = tvseg_alloc(2 * windows->count * d, sizeof(double))};
    tvseg_parallel_for(windows->count, settle_window, &sweep);
    struct tvseg_solution joined = stitch(&sweep, windows->count);
    tvseg_solution_free(solution);
    *solution = joined;
    for (size_t i = 0; i < windows->count; i++) {
        struct tvseg_window *window = windows->items + i;
        window->open_start = is_open(&sweep, solution, window->first, sweep.held + 2 * i * d);
        window->open_end = is_open(&sweep, solution, window->last, sweep.held + (2 * i + 1) * d);
        steps = sweep.pieces[i].steps > steps ? sweep.pieces[i].steps : steps;
    }
    free(sweep.pieces);
    free(sweep.held);
    return steps;
}
