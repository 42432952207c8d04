/* One row's proximal step for the families that have a precision; see family.h. */
#ifndef TVSEG_MODEL_GAUSSIAN_PROX_H
#define TVSEG_MODEL_GAUSSIAN_PROX_H

#include "model/family.h"

void tvseg_gaussian_prox(const struct tvseg_block *block, double rho, const double *target,
                         double *theta);
void tvseg_diagonal_prox(const struct tvseg_block *block, double rho, const double *target,
                         double *theta);

/* step ← (∇²f(θ) + ρI)⁻¹ gradient for a Gaussian row that is present, in O(p³ + np) operations
 * where the dense system takes O(p⁶ + n³p³).  False if θ is outside the domain. */
bool tvseg_gaussian_direction(const struct tvseg_block *block, double rho, const double *theta,
                              const double *gradient, double *step);

#endif
