/* What Newton's steps on one chain share: the measures of the current θ, and room to work. */
#ifndef TVSEG_SOLVE_ITERATE_H
#define TVSEG_SOLVE_ITERATE_H

#include "base/memory.h"
#include "solve/curvature.h"

/* Zeroed but for `chain`, it is ready to measure.  Arrays have an entry for each segment or jump.
 */
struct tvseg_iterate {
    struct tvseg_chain *chain;

    /* Set by measuring. */
    double *gradients, *sums; /* d each: ∇f, and g at the segment's end */
    double *jumps, *lengths;  /* δ and ‖δ‖ */
    double residual;          /* the certificate's worst violation at the jumps and the end */

    /* For solve/active_set.h. */
    struct tvseg_curvature curvature;
    struct tvseg_quadratic model;
    unsigned char *states;
    double *subgradients; /* d each: the penalty's, at each jump */
    double *turns;        /* the share of the step at which a jump turns around */
    double *multiplier;   /* 2d */
    bool avoids_cascades; /* may give up, as below */
    bool abandoned;       /* it has: the jumps close one after another, with no end in sight */
    double budget;        /* the segments that it may still solve for; below 0 it gives up too */

    /* For solve/step.h. */
    double *trial, *best; /* θ */
    double *losses, *trial_losses;
    size_t known_losses; /* they are current if this is the chain's count */

    size_t capacity;
    struct tvseg_pool pool;
};

/* Must follow every change to the chain, a step included. */
void tvseg_iterate_measure(struct tvseg_iterate *iterate);

/* About the most memory that a chain and its iterate need for each segment, in bytes. */
size_t tvseg_iterate_footprint(const struct tvseg_problem *problem);

void tvseg_iterate_free(struct tvseg_iterate *iterate);

#endif
