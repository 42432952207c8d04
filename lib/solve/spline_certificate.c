/* θ is optimal exactly when (−1)^order g_t is λw_t δ_t/‖δ_t‖ at each knot, 0 past the last δ, and
 * no longer than λw_t elsewhere.
 *
 * A running sum of running sums magnifies the rounding of an early row by T^order.  So once a
 * knot's mismatch is recorded, it is taken out of the sums: by the polynomial that has that value
 * there and is 0 at the `order` knots before.  At the optimum this changes nothing. */
#include "solve/spline_certificate.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "model/block.h"
#include "numeric/vector.h"
#include "solve/rows.h"

struct sums {
    size_t order, dimension;
    double *levels;                  /* (order + 1) × d: g, then its backward differences */
    double anchors[TVSEG_MAX_ORDER]; /* the latest knots' rows; g is 0 before the first row */
};

static void add_gradient(const struct sums *sums, const double *gradient)
{
    size_t d = sums->dimension;
    tvseg_add_scaled(d, sums->order % 2 ? -1 : 1, gradient, sums->levels + sums->order * d);
    for (size_t i = sums->order * d; i-- > 0;)
        sums->levels[i] += sums->levels[i + d];
}

/* The polynomial is built a root at a time, by ∇ⁱ[(t − a)q] = (t − a − i)∇ⁱq + i∇ⁱ⁻¹q. */
static void remove_mismatch(struct sums *sums, size_t row, const double *mismatch)
{
    double differences[TVSEG_MAX_ORDER + 1] = {1};
    for (size_t root = 0; root < sums->order; root++) {
        double distance = (double)row - sums->anchors[root];
        for (size_t i = root + 1; i > 0; i--)
            differences[i] += (double)i * (differences[i - 1] - differences[i]) / distance;
    }
    for (size_t i = 0; i <= sums->order; i++)
        tvseg_add_scaled(sums->dimension, -differences[i], mismatch,
                         sums->levels + i * sums->dimension);
    memmove(sums->anchors + 1, sums->anchors, sizeof sums->anchors - sizeof *sums->anchors);
    sums->anchors[0] = (double)row;
}

/* Unlike fmax, it doesn't pass over NaN. */
static void raise_to(double *most, double value)
{
    if (!(value <= *most))
        *most = isnan(value) ? INFINITY : value;
}

struct tvseg_spline_certificate tvseg_spline_certify(const struct tvseg_problem *problem,
                                                     const double *theta, const double *jumps,
                                                     double *running)
{
    size_t d = problem->family->dimension(problem->design), rows = problem->design->rows;
    size_t order = tvseg_fewer(problem->order, rows - 1);
    double *vector = tvseg_alloc((order + 2) * d, sizeof *vector);
    struct sums sums = {order, d, vector + d, {-1, -2}};
    struct tvseg_block block = tvseg_block_create(problem->family, problem->design);
    struct tvseg_spline_certificate found = {0};
    for (size_t t = 0; t < rows; t++) {
        tvseg_row_gradient(problem->family, &block, t, theta + t * d, vector);
        add_gradient(&sums, vector);
        if (running)
            memcpy(running + t * d, sums.levels, d * sizeof *running);
        const double *jump = jumps + t * d;
        if (t + order + 1 >= rows) {
            raise_to(&found.imbalance, tvseg_norm(d, sums.levels));
        } else if (tvseg_dot(d, jump, jump) == 0) {
            raise_to(&found.excess, tvseg_norm(d, sums.levels) - tvseg_jump_lambda(problem, t + 1));
        } else {
            memcpy(vector, sums.levels, d * sizeof *vector);
            tvseg_add_scaled(d, -tvseg_jump_lambda(problem, t + 1) / tvseg_norm(d, jump), jump,
                             vector);
            raise_to(&found.imbalance, tvseg_norm(d, vector));
            remove_mismatch(&sums, t, vector);
        }
    }
    found.kkt = fmax(found.imbalance, found.excess) / problem->lambda;
    tvseg_block_free(&block);
    free(vector);
    return found;
}
