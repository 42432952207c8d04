/* Proximal steps: θ ← argmin f(θ) + (ρ/2)‖θ − target‖², starting from a θ inside the domain. */
#ifndef TVSEG_MODEL_PROX_H
#define TVSEG_MODEL_PROX_H

#include "model/family.h"

/* For any family and any block, by Newton's method on the dense d × d system. */
void tvseg_dense_prox(const struct tvseg_family *family, const struct tvseg_block *block,
                      double rho, const double *target, double *theta);

#endif
