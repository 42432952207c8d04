/* Proximal steps by Newton's method: θ ← argmin f(θ) + (ρ/2)‖θ − target‖², starting from a θ
 * inside the domain.  If a large ρ pulls a full precision matrix far beyond the domain's edge, the
 * steps are short and the result may fall short.  ADMM goes on from it, and checks its own answer.
 */
#ifndef TVSEG_MODEL_PROX_H
#define TVSEG_MODEL_PROX_H

#include "model/family.h"

/* step ← (∇²f(θ) + ρI)⁻¹ gradient.  False if there is no step. */
typedef bool tvseg_prox_direction(const struct tvseg_block *block, double rho, const double *theta,
                                  const double *gradient, double *step);

/* For any block.  Without a `direction` it solves the dense d × d system. */
void tvseg_newton_prox(const struct tvseg_family *family, tvseg_prox_direction *direction,
                       const struct tvseg_block *block, double rho, const double *target,
                       double *theta);

#endif
