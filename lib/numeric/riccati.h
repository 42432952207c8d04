/* Minimises, over vectors φ_0 … φ_{T−1} with differences e_t = (Δ^{order+1} φ)_t,
 *
 *     Σ (½ φ_tᵀH_t φ_t + g_tᵀφ_t) + Σ (½ e_tᵀW_t e_t + h_tᵀe_t).
 *
 * The banded normal equations square a condition number that grows like T^{order+1}, and lose
 * every digit on long series.  Riccati's recursion does not.  Its state is φ_t with its backward
 * differences, which e steers; it gathers the cost from the last row back to the first. */
#ifndef TVSEG_NUMERIC_RICCATI_H
#define TVSEG_NUMERIC_RICCATI_H

#include <stdbool.h>
#include <stddef.h>

#include "base/memory.h"

struct tvseg_riccati {
    size_t rows, dimension, order; /* T > order, and d */
    size_t states;                 /* n = (order + 1) d */
    double *cost;                  /* [P | p], n × (n + 1): the rest costs ½sᵀPs + pᵀs */
    double *gains;                 /* G_t, d × (n + 1) for each difference: e_t = −G_t [s; 1] */
    double *pivot, *state;
    double decrement; /* twice the fall from φ = 0 to the minimum, if every fixed e is 0 */
};

struct tvseg_riccati tvseg_riccati_create(struct tvseg_pool *pool, size_t rows, size_t dimension,
                                          size_t order);
void tvseg_riccati_begin(struct tvseg_riccati *riccati);

/* Takes each row, from the last to the first; H and g are NULL for a row that costs nothing. */
void tvseg_riccati_row(struct tvseg_riccati *riccati, const double *hessian,
                       const double *gradient);

/* One of these follows row t + order + 1: e_t has a cost, or e_t must be −`opposite`.  False if
 * the problem is not strictly convex in e_t. */
bool tvseg_riccati_free(struct tvseg_riccati *riccati, size_t t, const double *stiffness,
                        const double *pull);
void tvseg_riccati_fix(struct tvseg_riccati *riccati, size_t t, const double *opposite);

/* Writes φ, T × d, and e, (T − order − 1) × d. */
void tvseg_riccati_finish(struct tvseg_riccati *riccati, double *values, double *differences);

#endif
