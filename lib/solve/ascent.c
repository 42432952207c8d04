#include "solve/ascent.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/solution.h"

/* The error in an interface's direction stays where it is, while errors in g add up along the
 * series. So it may be this many times theirs. */
static const double INTERFACE_SLACK = 16;

/* An end's proximal term has this share of the stiffness that the jump there has across its axis.
 */
static const double PROXIMAL_SHARE = 0.1;

struct piece {
    struct tvseg_solution solution;
    size_t steps;
};

struct sweep {
    const struct tvseg_problem *problem;
    const struct tvseg_chain_limits *limits;
    const struct tvseg_solution *old;
    size_t dimension;
    struct tvseg_window *windows;
    struct piece *pieces;
    double *sums; /* g at each window's start and end */
};

/* Holds g = λw δ/‖δ‖ at the jump that opens `segment`, unless that is an end of the series.
 * Held alone, it can push θ along a flat or falling loss for ever.  A proximal term stops that. */
static void hold(const struct sweep *sweep, size_t segment, const double *own,
                 struct tvseg_chain_end *end)
{
    if (segment == 0 || segment == sweep->old->partition.count)
        return;
    size_t d = sweep->dimension;
    const double *after = sweep->old->theta + segment * d, *before = after - d;
    double lambda = tvseg_jump_lambda(sweep->problem, sweep->old->partition.ends[segment - 1]);
    double length = tvseg_distance(d, before, after);
    for (size_t i = 0; i < d && length > 0; i++)
        end->held[i] = lambda * ((after[i] - before[i]) / length);
    memcpy(end->anchor, own, d * sizeof *own);
    end->stiffness = length > 0 ? PROXIMAL_SHARE * lambda / length : lambda;
}

/* Keeps g at a solved end, and returns whether the proximal term has moved it from what was held.
 */
static bool release(const struct sweep *sweep, const struct tvseg_chain_end *end, double *kept)
{
    memcpy(kept, end->sum, sweep->dimension * sizeof *kept);
    return tvseg_distance(sweep->dimension, end->sum, end->held) > sweep->limits->violation;
}

static void solve_window(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct sweep *sweep = context;
    struct tvseg_window *window = sweep->windows + index;
    struct tvseg_chain chain =
        tvseg_chain_create(sweep->problem, sweep->old, window->first, window->last);
    hold(sweep, window->first, chain.theta, &chain.entry);
    hold(sweep, window->last, tvseg_chain_theta(&chain, chain.count - 1), &chain.exit);
    struct tvseg_chain_result result = tvseg_working_set_solve(&chain, sweep->limits);
    double *sums = sweep->sums + 2 * index * sweep->dimension;
    window->stop = result.stop;
    window->open_start = release(sweep, &chain.entry, sums);
    window->open_end = release(sweep, &chain.exit, sums + sweep->dimension);
    sweep->pieces[index].steps = result.steps;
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
        append(d, piece, 0, piece->partition.count, &joined);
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
    double lambda = tvseg_jump_lambda(sweep->problem, solution->partition.ends[segment - 1]);
    return tvseg_distance(d, after - d, after) == 0 ||
           tvseg_jump_violation(d, after - d, after, lambda, sum) >
               INTERFACE_SLACK * sweep->limits->violation;
}

size_t tvseg_block_ascent(const struct tvseg_problem *problem,
                          const struct tvseg_chain_limits *limits, struct tvseg_windows *windows,
                          struct tvseg_solution *solution)
{
    size_t d = problem->family->dimension(problem->design), steps = 0;
    struct sweep sweep = {.problem = problem,
                          .limits = limits,
                          .old = solution,
                          .dimension = d,
                          .windows = windows->items,
                          .pieces = tvseg_alloc(windows->count, sizeof *sweep.pieces),
                          .sums = tvseg_alloc(2 * windows->count * d, sizeof(double))};
    tvseg_parallel_for(windows->count, solve_window, &sweep);
    struct tvseg_solution joined = stitch(&sweep, windows->count);
    tvseg_solution_free(solution);
    *solution = joined;
    for (size_t i = 0; i < windows->count; i++) {
        struct tvseg_window *window = windows->items + i;
        window->open_start |= is_open(&sweep, solution, window->first, sweep.sums + 2 * i * d);
        window->open_end |= is_open(&sweep, solution, window->last, sweep.sums + (2 * i + 1) * d);
        steps = tvseg_more(steps, sweep.pieces[i].steps);
    }
    free(sweep.pieces);
    free(sweep.sums);
    return steps;
}
