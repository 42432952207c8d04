#include "solve/pass.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/solve.h"

/* The error in a seam's direction stays where it is, while errors in g add up along the series.
 * So it may be this many times theirs. */
static const double SEAM_SLACK = 16;

/* An end's spring has this share of the stiffness that the jump there has across its axis. */
static const double SPRING_SHARE = 0.1;

struct piece {
    struct tvseg_solution solution;
    size_t steps;
};

struct pass {
    const struct tvseg_problem *problem;
    const struct tvseg_settle_limits *limits;
    const struct tvseg_solution *old;
    size_t dimension;
    struct tvseg_window *windows;
    struct piece *pieces;
    double *sums; /* g at each window's start and end */
};

/* Holds g = λw δ/‖δ‖ at the jump that opens `segment`, unless that is an end of the series.
 * Held alone, it can push θ along a flat or falling loss for ever.  A spring stops that. */
static void hold(const struct pass *pass, size_t segment, const double *own,
                 struct tvseg_chain_end *end)
{
    if (segment == 0 || segment == pass->old->partition.count)
        return;
    size_t d = pass->dimension;
    const double *after = pass->old->theta + segment * d, *before = after - d;
    double price = tvseg_jump_price(pass->problem, pass->old->partition.ends[segment - 1]);
    double length = tvseg_distance(d, before, after);
    for (size_t i = 0; i < d && length > 0; i++)
        end->held[i] = price * ((after[i] - before[i]) / length);
    memcpy(end->anchor, own, d * sizeof *own);
    end->stiffness = length > 0 ? SPRING_SHARE * price / length : price;
}

/* Keeps g at a settled end, and returns whether the spring has moved it from what was held. */
static bool release(const struct pass *pass, const struct tvseg_chain_end *end, double *kept)
{
    memcpy(kept, end->sum, pass->dimension * sizeof *kept);
    return tvseg_distance(pass->dimension, end->sum, end->held) > pass->limits->violation;
}

static void settle_window(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct pass *pass = context;
    struct tvseg_window *window = pass->windows + index;
    struct tvseg_chain chain =
        tvseg_chain_create(pass->problem, pass->old, window->first, window->last);
    hold(pass, window->first, chain.theta, &chain.entry);
    hold(pass, window->last, tvseg_chain_theta(&chain, chain.count - 1), &chain.exit);
    struct tvseg_settling settling = tvseg_settle(&chain, pass->limits);
    double *sums = pass->sums + 2 * index * pass->dimension;
    window->ending = settling.ending;
    window->open_start = release(pass, &chain.entry, sums);
    window->open_end = release(pass, &chain.exit, sums + pass->dimension);
    pass->pieces[index].steps = settling.steps;
    tvseg_chain_export(&chain, &pass->pieces[index].solution);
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
static struct tvseg_solution stitch(const struct pass *pass, size_t count)
{
    size_t d = pass->dimension, most = pass->old->partition.count, next = 0;
    for (size_t i = 0; i < count; i++)
        most += pass->pieces[i].solution.partition.count;
    struct tvseg_solution joined = {.partition.ends = tvseg_resize(NULL, most, sizeof(size_t)),
                                    .theta = tvseg_resize(NULL, most, d * sizeof(double))};
    for (size_t i = 0; i < count; i++) {
        struct tvseg_window *window = pass->windows + i;
        struct tvseg_solution *piece = &pass->pieces[i].solution;
        append(d, pass->old, next, window->first, &joined);
        size_t first = joined.partition.count;
        append(d, piece, 0, piece->partition.count, &joined);
        tvseg_solution_free(piece);
        next = window->last;
        window->first = first;
        window->last = joined.partition.count;
    }
    append(d, pass->old, next, pass->old->partition.count, &joined);
    return joined;
}

static bool is_open(const struct pass *pass, const struct tvseg_solution *solution, size_t segment,
                    const double *sum)
{
    if (segment == 0 || segment == solution->partition.count)
        return false;
    size_t d = pass->dimension;
    const double *after = solution->theta + segment * d;
    double price = tvseg_jump_price(pass->problem, solution->partition.ends[segment - 1]);
    return tvseg_distance(d, after - d, after) == 0 ||
           tvseg_jump_violation(d, after - d, after, price, sum) >
               SEAM_SLACK * pass->limits->violation;
}

size_t tvseg_pass_over_windows(const struct tvseg_problem *problem,
                               const struct tvseg_settle_limits *limits,
                               struct tvseg_windows *windows, struct tvseg_solution *solution)
{
    size_t d = problem->family->dimension(problem->design), steps = 0;
    struct pass pass = {.problem = problem,
                        .limits = limits,
                        .old = solution,
                        .dimension = d,
                        .windows = windows->items,
                        .pieces = tvseg_alloc(windows->count, sizeof *pass.pieces),
                        .sums = tvseg_alloc(2 * windows->count * d, sizeof(double))};
    tvseg_parallel_for(windows->count, settle_window, &pass);
    struct tvseg_solution joined = stitch(&pass, windows->count);
    tvseg_solution_free(solution);
    *solution = joined;
    for (size_t i = 0; i < windows->count; i++) {
        struct tvseg_window *window = windows->items + i;
        window->open_start |= is_open(&pass, solution, window->first, pass.sums + 2 * i * d);
        window->open_end |= is_open(&pass, solution, window->last, pass.sums + (2 * i + 1) * d);
        steps = pass.pieces[i].steps > steps ? pass.pieces[i].steps : steps;
    }
    free(pass.pieces);
    free(pass.sums);
    return steps;
}
