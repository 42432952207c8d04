/* The working set: a stretch of the series cut into segments, each with one θ.
 *
 * Jump k lies between segments k and k + 1. */
#ifndef TVSEG_SOLVE_CHAIN_H
#define TVSEG_SOLVE_CHAIN_H

#include "solve/problem.h"

/* What stands in for the rest of the series at one end of a chain; all 0 if there is no rest.
 * It adds ±heldᵀθ + ½ stiffness ‖θ − anchor‖² to the objective, with + at the start. */
struct tvseg_chain_end {
    double *held, *anchor;
    double stiffness;
    double *sum; /* so this is the running sum of the gradients there, g */
};

/* What the solver has learnt of a segment; 0 at first. */
struct tvseg_segment_state {
    double damping; /* of its Newton steps */
    double margin;  /* about how far ‖g‖ is below its bound all through it */
};

struct tvseg_chain {
    const struct tvseg_problem *problem;
    size_t dimension, stats_size, scratch_size;
    size_t count, capacity;
    size_t *bounds;        /* count + 1: segment k is rows bounds[k] … bounds[k + 1] − 1 */
    double *theta, *stats; /* for each segment */
    struct tvseg_segment_state *states;
    struct tvseg_chain_end entry, exit;
    double *scratch; /* the family's, for each of the threads */
};

/* Segments first … last − 1 of a solution, with nothing beyond their ends. */
struct tvseg_chain tvseg_chain_create(const struct tvseg_problem *problem,
                                      const struct tvseg_solution *solution, size_t first,
                                      size_t last);

/* Replaces what `solution` holds.  Its first segment starts at the chain's first row. */
void tvseg_chain_export(const struct tvseg_chain *chain, struct tvseg_solution *solution);

/* Starts a segment at each of `rows`, which rise and lie inside segments.  Their jumps are 0. */
void tvseg_chain_split(struct tvseg_chain *chain, const size_t *rows, size_t count);

/* Joins the neighbours whose θ are equal. */
void tvseg_chain_merge(struct tvseg_chain *chain);

/* Sets g at both ends, for the current θ. */
void tvseg_chain_update_ends(const struct tvseg_chain *chain);

/* Calls task(context, block, k) for every segment k, on several threads if there is much to do:
 * many rows if it `reads_rows`, or else many large segments.  The block comes with scratch for that
 * thread. */
void tvseg_chain_for_each(const struct tvseg_chain *chain, bool reads_rows,
                          void (*task)(void *context, const struct tvseg_block *block, size_t k),
                          void *context);

/* The losses and the penalty, without the ends' terms. */
double tvseg_chain_objective(const struct tvseg_chain *chain);

void tvseg_chain_free(struct tvseg_chain *chain);

static inline double *tvseg_chain_theta(const struct tvseg_chain *chain, size_t segment)
{
    return chain->theta + segment * chain->dimension;
}

static inline struct tvseg_block tvseg_chain_block(const struct tvseg_chain *chain, size_t segment)
{
    return (struct tvseg_block){.design = chain->problem->design,
                                .start = chain->bounds[segment],
                                .end = chain->bounds[segment + 1],
                                .stats = chain->stats + segment * chain->stats_size,
                                .scratch = chain->scratch};
}

static inline double tvseg_chain_lambda(const struct tvseg_chain *chain, size_t jump)
{
    return tvseg_jump_lambda(chain->problem, chain->bounds[jump + 1]);
}

#endif
