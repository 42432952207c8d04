/* The paper's space.  With B the coefficients on centred data and Σ the covariance,
 *     Λ = Σ⁻¹,   Θ = −BΛ,
 * and a family without a spread has θ = B.  Each coordinate is scaled to variance 1. */
#ifndef TVSEG_STATE_THETA_H
#define TVSEG_STATE_THETA_H

#include "state/axes.h"

void tvseg_axes_of_theta(struct tvseg_axes *axes);

#endif
