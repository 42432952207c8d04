/* A convex quadratic programme whose only constraint is x ≥ 0. */
#ifndef TVSEG_NUMERIC_NONNEGATIVE_H
#define TVSEG_NUMERIC_NONNEGATIVE_H

#include "numeric/envelope.h"

/* Moves x ≥ 0 toward the minimum of gᵀe + ½eᵀHe, where e is its move, by projected Newton steps.
 * Each one descends, and they stop at the minimum or after a few.  `gradient` is g, and follows x.
 * False if H is not positive definite. */
bool tvseg_minimise_nonnegative(const struct tvseg_envelope *hessian, double *gradient, double *x);

#endif
