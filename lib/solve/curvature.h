/* The Hessians of a chain's segments, and the way that the quadratic model is minimised. */
#ifndef TVSEG_SOLVE_CURVATURE_H
#define TVSEG_SOLVE_CURVATURE_H

#include "solve/quadratic.h"

/* Zeroed, it is empty. */
struct tvseg_curvature {
    const struct tvseg_chain *chain;
    double *diagonal; /* of each Hessian, without the ridge */
    double *hessians, *work;
    size_t diagonal_capacity, hessian_capacity, work_capacity;
};

/* Takes the Hessians at the chain's θ, each with `damping` times its diagonal added. */
void tvseg_curvature_update(struct tvseg_curvature *curvature, const struct tvseg_chain *chain,
                            double damping);

/* Sets the model's results.  False if it needs more damping. */
bool tvseg_curvature_minimise(struct tvseg_curvature *curvature,
                              const struct tvseg_quadratic *model);

void tvseg_curvature_free(struct tvseg_curvature *curvature);

#endif
