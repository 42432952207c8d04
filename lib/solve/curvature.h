/* The Hessians of a chain's segments, and the cheaper of two ways to minimise the quadratic model
 * with them: elimination for a small d, and conjugate gradients for a large one. */
#ifndef TVSEG_SOLVE_CURVATURE_H
#define TVSEG_SOLVE_CURVATURE_H

#include "solve/bands.h"
#include "solve/basis.h"
#include "solve/separable.h"

/* Every segment has this much damping beyond its own: some hundreds of roundings, so that a flat
 * direction, such as softmax's common shift, stays definite. */
#define TVSEG_LEAST_DAMPING 1e-13

/* An array that only grows. */
struct tvseg_doubles {
    double *values;
    size_t capacity;
};

/* Zeroed, it is empty.  It serves one chain. */
struct tvseg_curvature {
    const struct tvseg_chain *chain;
    bool iterative, stored;        /* the latter if `hessians` is in use */
    bool uneven;                   /* conjugate gradients have proved slow */
    struct tvseg_doubles diagonal; /* of each Hessian, without the ridge */
    struct tvseg_doubles ridge, hessians, work;
    struct tvseg_bands bands; /* the preconditioner, for a Gaussian of several responses */
    struct tvseg_basis basis; /* or else these are */
    struct tvseg_separable separable;
    struct tvseg_pool pool;
};

/* Takes the Hessians at the chain's θ.  Each gets a ridge: its segment's damping times its
 * diagonal, or times 1 where that is 0, and the stiffness of any end of the chain that it has. */
void tvseg_curvature_update(struct tvseg_curvature *curvature, const struct tvseg_chain *chain);

/* Sets the model's results.  False if it needs more damping. */
bool tvseg_curvature_minimise(struct tvseg_curvature *curvature,
                              const struct tvseg_quadratic *model);

/* About how many doubles it needs for each segment. */
size_t tvseg_curvature_footprint(const struct tvseg_problem *problem);

void tvseg_curvature_free(struct tvseg_curvature *curvature);

#endif
