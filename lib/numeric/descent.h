/* Damped Newton's method for a convex function, whose owner finds the direction. */
#ifndef TVSEG_NUMERIC_DESCENT_H
#define TVSEG_NUMERIC_DESCENT_H

#include <stddef.h>

struct tvseg_descent {
    size_t size;
    /* INFINITY outside the domain. */
    double (*value)(void *context, const double *point);
    /* step ← H⁻¹g at the point that `value` saw last.  Returns gᵀH⁻¹g, or NaN if there is no step.
     */
    double (*direction)(void *context, const double *point, double *step);
    void *context;
    double *scratch; /* 2 × size */
};

/* Moves `point`, which must be inside the domain, to the minimum, and returns the value there. */
double tvseg_descend(const struct tvseg_descent *descent, double *point);

/* The direction for a dense H, which may be singular if g is in its range.  It reads the lower
 * triangle of H, and spoils it.  NaN, with `step` untouched, if H is indefinite. */
double tvseg_dense_direction(size_t size, double *hessian, const double *gradient, double *step);

#endif
