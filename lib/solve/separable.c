/* With y_k the multiplier of jump k, segment k moves by x_k = (y_k − y_{k−1} − slope_k)/h_k.
 * Putting that into the jumps' equations gives a tridiagonal system M for each coordinate,
 *
 *     (My)_k = slope_k/h_k − slope_{k+1}/h_{k+1} − offset_k − τ_k u_k,
 *
 * and only the axes u tie the coordinates together.  A multiplier has no part along an axis, so τ
 * solves Sτ = UᵀM⁻¹(the rest of the right-hand side), with the capacitance S = UᵀM⁻¹U. */
#include "solve/separable.h"

#include <string.h>

#include "base/simd.h"
#include "numeric/dense.h"

/* M⁻¹ decays away from its diagonal, and arithmetic on subnormal numbers is slow. */
static const double VANISHED = 1e-150;

/* M = LDLᵀ, where L has −ratio below its diagonal.  `behind` is the compliance of all that lies
 * to a jump's left: a sum of positive terms, so nothing cancels. */
TVSEG_KERNEL static void factor_coordinates(struct tvseg_separable *system,
                                            const double *compliance)
{
    size_t d = system->dimension;
    double *restrict behind = system->spare;
    memcpy(behind, system->inverse_diagonal, d * sizeof *behind);
    for (size_t k = 0; k + 1 < system->count; k++)
        for (size_t i = 0; i < d; i++) {
            double left = behind[i] + compliance[k],
                   right = system->inverse_diagonal[(k + 1) * d + i];
            double inverse = 1 / (left + right);
            system->inverse_pivot[k * d + i] = inverse;
            system->ratio[k * d + i] = right * inverse;
            behind[i] = left * right * inverse;
        }
}

/* N = M⁻¹ has N_ll = 1/D_l + ratio_l² N_{l+1,l+1}, and N_kl = ratio_k N_{k+1,l} for k < l. */
TVSEG_KERNEL static void form_capacitance(struct tvseg_separable *system)
{
    size_t d = system->dimension, jumps = system->count - 1;
    double *restrict corner = system->spare, *restrict column = system->multipliers;
    memset(corner, 0, d * sizeof *corner);
    for (size_t l = jumps; l-- > 0;) {
        double *row = system->capacitance + l * jumps;
        for (size_t i = 0; i < d; i++) {
            double ratio = system->ratio[l * d + i];
            corner[i] = system->inverse_pivot[l * d + i] + ratio * ratio * corner[i];
            column[i] = corner[i] * system->axis[l * d + i];
        }
        row[l] = tvseg_dot(d, system->axis + l * d, column);
        if (row[l] == 0) {
            row[l] = 1; /* closed: τ multiplies nothing */
            continue;
        }
        for (size_t k = l; k-- > 0;) {
            for (size_t i = 0; i < d; i++) {
                double entry = column[i] * system->ratio[k * d + i];
                column[i] = fabs(entry) < VANISHED ? 0 : entry;
            }
            row[k] = tvseg_dot(d, system->axis + k * d, column);
        }
    }
}

bool tvseg_separable_factor(struct tvseg_separable *system, size_t dimension, size_t count,
                            const double *diagonal, const double *axis, const double *compliance,
                            struct tvseg_pool *pool)
{
    size_t size = count * dimension, jumps = count - 1;
    *system = (struct tvseg_separable){.dimension = dimension,
                                       .count = count,
                                       .axis = axis,
                                       .inverse_diagonal = tvseg_pool_doubles(pool, size),
                                       .inverse_pivot = tvseg_pool_doubles(pool, size),
                                       .ratio = tvseg_pool_doubles(pool, size),
                                       .multipliers = tvseg_pool_doubles(pool, size),
                                       .spare = tvseg_pool_doubles(pool, size),
                                       .capacitance = tvseg_pool_doubles(pool, jumps * jumps),
                                       .axis_shift = tvseg_pool_doubles(pool, jumps)};
    for (size_t i = 0; i < size; i++)
        system->inverse_diagonal[i] = 1 / diagonal[i];
    factor_coordinates(system, compliance);
    form_capacitance(system);
    return tvseg_cholesky(jumps, system->capacitance);
}

/* y ← M⁻¹y */
static inline void solve_coordinates(const struct tvseg_separable *system, double *restrict y)
{
    size_t d = system->dimension, jumps = system->count - 1;
    for (size_t k = 1; k < jumps; k++)
        for (size_t i = (k - 1) * d; i < k * d; i++)
            y[i + d] += system->ratio[i] * y[i];
    memset(y + jumps * d, 0, d * sizeof *y);
    for (size_t k = jumps; k-- > 0;)
        for (size_t i = k * d; i < (k + 1) * d; i++)
            y[i] = system->inverse_pivot[i] * y[i] + system->ratio[i] * y[i + d];
}

TVSEG_KERNEL static void find_multipliers(const struct tvseg_separable *system, const double *slope,
                                          const double *offset)
{
    size_t d = system->dimension, jumps = system->count - 1;
    const double *inverse_diagonal = system->inverse_diagonal;
    double *restrict multipliers = system->multipliers, *restrict rigid = system->spare;
    for (size_t i = 0; i < jumps * d; i++)
        multipliers[i] = rigid[i] = slope[i] * inverse_diagonal[i] -
                                    slope[i + d] * inverse_diagonal[i + d] -
                                    (offset ? offset[i] : 0);
    solve_coordinates(system, rigid);
    for (size_t k = 0; k < jumps; k++)
        system->axis_shift[k] = tvseg_dot(d, system->axis + k * d, rigid + k * d);
    tvseg_cholesky_solve(jumps, system->capacitance, 1, system->axis_shift);
    for (size_t k = 0; k < jumps; k++)
        tvseg_add_scaled(d, -system->axis_shift[k], system->axis + k * d, multipliers + k * d);
    solve_coordinates(system, multipliers);
}

void tvseg_separable_solve(const struct tvseg_separable *system, const double *slope,
                           const double *offset, double *step)
{
    size_t d = system->dimension;
    const double *multipliers = system->multipliers;
    find_multipliers(system, slope, offset);
    for (size_t i = 0; i < d; i++)
        step[i] = (multipliers[i] - slope[i]) * system->inverse_diagonal[i];
    for (size_t i = d; i < system->count * d; i++)
        step[i] = (multipliers[i] - multipliers[i - d] - slope[i]) * system->inverse_diagonal[i];
}
