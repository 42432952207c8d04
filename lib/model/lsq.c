/* Least squares: θ = B (n × p), and f_t = ½‖y − Bᵀx‖² over the responses that the row has. */
#include <string.h>

#include "base/simd.h"
#include "model/linear.h"
#include "model/squares.h"
#include "numeric/vector.h"

static size_t scratch_size(const struct tvseg_design *design)
{
    return design->regressors * (design->regressors + 1);
}

/* For each column b of B, f = ½(S_yy − 2bᵀS_xy + bᵀS_xx b). */
static double loss(const struct tvseg_block *block, const double *theta)
{
    size_t p = block->design->responses, n = block->design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    double total = 0;
    for (size_t j = 0; j < p; j++) {
        const double *sums = block->stats + j * at.size;
        double squares = sums[at.yy];
        for (size_t i = 0; i < n; i++)
            squares +=
                theta[i * p + j] *
                (tvseg_dot_strided(n, sums + at.xx + i * n, theta + j, p) - 2 * sums[at.xy + i]);
        total += squares / 2;
    }
    return total;
}

/* ∇f = S_xx b − S_xy */
static void gradient(const struct tvseg_block *block, const double *theta, double *out)
{
    size_t p = block->design->responses, n = block->design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    for (size_t j = 0; j < p; j++) {
        const double *sums = block->stats + j * at.size;
        for (size_t i = 0; i < n; i++)
            out[i * p + j] =
                tvseg_dot_strided(n, sums + at.xx + i * n, theta + j, p) - sums[at.xy + i];
    }
}

static void hessian(const struct tvseg_block *block, const double *theta, double *out)
{
    (void)theta;
    size_t p = block->design->responses, n = block->design->regressors, d = n * p;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    if (p > 1)
        memset(out, 0, d * d * sizeof *out);
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k < n; k++)
                out[(i * p + j) * d + k * p + j] = block->stats[j * at.size + at.xx + i * n + k];
}

static void hessian_diagonal(const struct tvseg_block *block, const double *theta, double *out)
{
    (void)theta;
    size_t p = block->design->responses, n = block->design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < n; i++)
            out[i * p + j] = block->stats[j * at.size + at.xx + i * n + i];
}

static void hessian_product(const struct tvseg_block *block, const double *theta,
                            const double *direction, double *out)
{
    (void)theta;
    size_t p = block->design->responses, n = block->design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < n; i++)
            out[i * p + j] =
                tvseg_dot_strided(n, block->stats + j * at.size + at.xx + i * n, direction + j, p);
}

static inline void level_gradients(size_t p, size_t rows, const double *y, const double *level,
                                   double *restrict out)
{
    for (size_t row = 0; row < rows; row++)
        for (size_t j = 0; j < p; j++) {
            double excess = level[j] - y[row * p + j];
            out[row * p + j] = isnan(excess) ? 0 : excess;
        }
}

TVSEG_KERNEL static void lsq_row_gradients(const struct tvseg_block *block, const double *theta,
                                           double *out)
{
    const struct tvseg_design *design = block->design;
    size_t p = design->responses, n = design->regressors, rows = block->end - block->start;
    if (tvseg_is_unweighted_level(design)) {
        if (p == 1)
            level_gradients(1, rows, design->y + block->start, theta, out);
        else
            level_gradients(p, rows, tvseg_design_y(design, block->start), theta, out);
        return;
    }
    for (size_t row = block->start; row < block->end; row++, out += n * p) {
        const double *y = tvseg_design_y(design, row), *x = tvseg_design_x(design, row);
        double weight = tvseg_design_weight(design, row);
        for (size_t j = 0; j < p; j++) {
            double excess = tvseg_dot_strided(n, x, theta + j, p) - y[j];
            excess = isnan(y[j]) ? 0 : weight * excess;
            for (size_t i = 0; i < n; i++)
                out[i * p + j] = excess * x[i];
        }
    }
}

static double estimate(const struct tvseg_block *block, double *theta)
{
    size_t p = block->design->responses, n = block->design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(block->design);
    double *b = block->scratch;
    for (size_t j = 0; j < p; j++) {
        const double *sums = block->stats + j * at.size;
        tvseg_regress(n, 1, sums + at.xx, sums + at.xy, b, b + n);
        for (size_t i = 0; i < n; i++)
            theta[i * p + j] = b[i];
    }
    return loss(block, theta);
}

static double least_loss(const struct tvseg_block *block)
{
    size_t size = tvseg_marginal_layout(block->design).size;
    double squares = 0;
    for (size_t j = 0; j < block->design->responses; j++)
        squares += tvseg_residual_squares(block->design, block->stats + j * size, block->scratch);
    return squares / 2;
}

/* For each column, b = target + x(y − targetᵀx)/(‖x‖² + ρ/w). */
static void prox(const struct tvseg_block *block, double rho, const double *target, double *theta)
{
    const struct tvseg_design *design = block->design;
    size_t p = design->responses, n = design->regressors, row = block->start;
    const double *y = tvseg_design_y(design, row), *x = tvseg_design_x(design, row);
    double resistance = tvseg_dot(n, x, x) + rho / tvseg_design_weight(design, row);
    for (size_t j = 0; j < p; j++) {
        double move =
            isnan(y[j]) ? 0 : (y[j] - tvseg_dot_strided(n, x, target + j, p)) / resistance;
        for (size_t i = 0; i < n; i++)
            theta[i * p + j] = target[i * p + j] + move * x[i];
    }
}

const struct tvseg_family tvseg_lsq = {
    .name = "lsq",
    .distribution = &tvseg_normal,
    .spread = TVSEG_SPREAD_FIXED,
    .least_squares = true,
    .dimension = tvseg_linear_dimension,
    .scratch_size = scratch_size,
    .min_length = tvseg_linear_min_length,
    .stats_size = tvseg_marginal_stats_size,
    .accumulate = tvseg_accumulate_marginal,
    .loss = loss,
    .gradient = gradient,
    .hessian = hessian,
    .hessian_diagonal = hessian_diagonal,
    .hessian_product = hessian_product,
    .row_gradients = lsq_row_gradients,
    .estimate = estimate,
    .least_loss = least_loss,
    .to_law = tvseg_linear_to_law,
    .prox = prox,
};
