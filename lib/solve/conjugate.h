/* Minimises the quadratic model roughly, by conjugate gradients, from Hessian products alone. */
#ifndef TVSEG_SOLVE_CONJUGATE_H
#define TVSEG_SOLVE_CONJUGATE_H

#include "solve/quadratic.h"

/* The segments' Hessians, and a preconditioner: the same model, with Hessians that are easier. */
struct tvseg_hessian_operator {
    /* Each segment's Hessian times its own d of the directions. */
    void (*apply)(void *context, const double *directions, double *products);
    /* These two work in the basis.  Factoring is false if rounding leaves no minimum. */
    bool (*factor)(void *context, const double *axis, const double *compliance);
    /* Sets the minimum, and the force in each jump there.  `offset` may be NULL for 0. */
    void (*solve)(void *context, const double *slope, const double *offset, double *step,
                  double *forces);
    void *context;
    const double *basis; /* d × d with orthonormal rows, or NULL for the coordinates */
};

/* Its work is this many vectors, each with d for each segment and one more. */
enum { TVSEG_CONJUGATE_VECTORS = 9 };

/* Returns the number of products that it took, or 0 if rounding leaves the model without a minimum.
 * For a model that is revised, `work` is as the last call left it, and the basis is the same. */
size_t tvseg_conjugate_gradients(const struct tvseg_quadratic *model,
                                 const struct tvseg_hessian_operator *hessians, double *work);

#endif
