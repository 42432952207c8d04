/* Minimises the quadratic model when every Hessian is diagonal, in O(Kd) for each right-hand side
 * after O(K²d + K³) to factor. */
#ifndef TVSEG_SOLVE_SEPARABLE_H
#define TVSEG_SOLVE_SEPARABLE_H

#include "base/memory.h"

#include <stdbool.h>

struct tvseg_separable {
    size_t dimension, count;
    const double *axis;
    double *inverse_diagonal, *inverse_pivot, *ratio, *multipliers, *spare; /* d for each segment */
    double *capacitance, *axis_shift;
};

/* `diagonal` is positive.  It keeps `axis`, and takes its arrays from `pool`.  False if rounding
 * leaves the model without a minimum. */
bool tvseg_separable_factor(struct tvseg_separable *system, size_t dimension, size_t count,
                            const double *diagonal, const double *axis, const double *compliance,
                            struct tvseg_pool *pool);

/* `offset` may be NULL for 0. */
void tvseg_separable_solve(const struct tvseg_separable *system, const double *slope,
                           const double *offset, double *step);

#endif
