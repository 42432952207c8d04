/* Minimises the quadratic model roughly, by conjugate gradients, from Hessian products alone. */
#ifndef TVSEG_SOLVE_CONJUGATE_H
#define TVSEG_SOLVE_CONJUGATE_H

#include "solve/quadratic.h"

/* The segments' Hessians, with a guess that they are all diagonal in one basis. */
struct tvseg_hessian_operator {
    /* Each segment's Hessian times its own d of the directions. */
    void (*apply)(void *context, const double *directions, double *products);
    void *context;
    const double *basis; /* d × d with orthonormal rows, or NULL for the coordinates */
    const double *guess; /* d for each segment, positive */
};

/* Returns the number of products that it took, or 0 if rounding leaves the model without a
 * minimum. */
size_t tvseg_conjugate_gradients(const struct tvseg_quadratic *model,
                                 const struct tvseg_hessian_operator *hessians);

#endif
