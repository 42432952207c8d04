/* Independent Gaussian responses.  θ is the p precisions, then Θ (n × p).  A response with
 * precision a and column c of Θ has coefficients b = −c/a, and
 *
 *     f = ½[−N log a + a S_yy + 2cᵀS_xy + cᵀS_xx c/a],  with N × its floor added to S_yy.     */
#include <string.h>

#include "base/simd.h"
#include "model/family.h"
#include "model/gaussian_prox.h"
#include "model/squares.h"
#include "numeric/vector.h"

/* One response's share of a block. */
struct margin {
    size_t n, p;
    double count, yy;
    const double *xy, *xx;
};

static inline struct margin margin_of(const struct tvseg_block *block, size_t response)
{
    const struct tvseg_design *design = block->design;
    struct tvseg_squares_layout at = tvseg_marginal_layout(design);
    const double *sums = block->stats + response * at.size;
    return (struct margin){.n = design->regressors,
                           .p = design->responses,
                           .count = sums[0],
                           .yy = sums[at.yy] + sums[0] * tvseg_variance_floor(design, response),
                           .xy = sums + at.xy,
                           .xx = sums + at.xx};
}

/* Entry i of S_xx times a column of an n × p matrix. */
static inline double xx_times(const struct margin *margin, size_t i, const double *column)
{
    return tvseg_dot_strided(margin->n, margin->xx + i * margin->n, column, margin->p);
}

static size_t dimension(const struct tvseg_design *design)
{
    return (1 + design->regressors) * design->responses;
}

static size_t scratch_size(const struct tvseg_design *design)
{
    return design->regressors * (design->regressors + 1);
}

static size_t min_length(const struct tvseg_design *design)
{
    return design->regressors + 1;
}

static double loss(const struct tvseg_block *block, const double *theta)
{
    double total = 0;
    for (size_t j = 0, p = block->design->responses; j < p; j++) {
        struct margin margin = margin_of(block, j);
        const double a = theta[j], *c = theta + p + j;
        if (margin.count == 0)
            continue;
        if (!(a > 0))
            return INFINITY;
        double squares = a * margin.yy;
        for (size_t i = 0; i < margin.n; i++)
            squares += c[i * p] * (2 * margin.xy[i] + xx_times(&margin, i, c) / a);
        total += (squares - margin.count * log(a)) / 2;
    }
    return total;
}

/* ∂f/∂a = ½[−N/a + S_yy − bᵀS_xx b],  ∂f/∂c = S_xy − S_xx b */
static void gradient(const struct tvseg_block *block, const double *theta, double *out)
{
    for (size_t j = 0, p = block->design->responses; j < p; j++) {
        struct margin margin = margin_of(block, j);
        const double variance = 1 / theta[j], *c = theta + p + j;
        double explained = 0;
        for (size_t i = 0; i < margin.n; i++) {
            double xx_b = -variance * xx_times(&margin, i, c);
            explained -= variance * c[i * p] * xx_b;
            out[p + i * p + j] = margin.xy[i] - xx_b;
        }
        out[j] = (margin.yy - explained - margin.count * variance) / 2;
    }
}

/* Along (u, v) the second derivative is ½Nu²/a² + (v + bu)ᵀS_xx(v + bu)/a. */
static void hessian(const struct tvseg_block *block, const double *theta, double *out)
{
    size_t p = block->design->responses, d = dimension(block->design);
    if (p > 1)
        memset(out, 0, d * d * sizeof *out);
    for (size_t j = 0; j < p; j++) {
        struct margin margin = margin_of(block, j);
        const double variance = 1 / theta[j], *c = theta + p + j;
        double corner = margin.count * variance * variance / 2;
        for (size_t i = 0; i < margin.n; i++) {
            size_t row = p + i * p + j;
            double cross = -variance * variance * xx_times(&margin, i, c);
            out[row * d + j] = out[j * d + row] = cross;
            corner -= variance * c[i * p] * cross;
            for (size_t k = 0; k < margin.n; k++)
                out[row * d + p + k * p + j] = variance * margin.xx[i * margin.n + k];
        }
        out[j * d + j] = corner;
    }
}

static void hessian_diagonal(const struct tvseg_block *block, const double *theta, double *out)
{
    for (size_t j = 0, p = block->design->responses; j < p; j++) {
        struct margin margin = margin_of(block, j);
        const double variance = 1 / theta[j], *c = theta + p + j;
        double explained = 0;
        for (size_t i = 0; i < margin.n; i++) {
            explained += c[i * p] * xx_times(&margin, i, c);
            out[p + i * p + j] = variance * margin.xx[i * margin.n + i];
        }
        out[j] = variance * variance * (margin.count / 2 + variance * explained);
    }
}

static void hessian_product(const struct tvseg_block *block, const double *theta,
                            const double *direction, double *out)
{
    double *moved = block->scratch; /* v + bu */
    for (size_t j = 0, p = block->design->responses; j < p; j++) {
        struct margin margin = margin_of(block, j);
        const double variance = 1 / theta[j], *c = theta + p + j, u = direction[j];
        for (size_t i = 0; i < margin.n; i++)
            moved[i] = direction[p + i * p + j] - variance * c[i * p] * u;
        out[j] = margin.count * variance * variance * u / 2;
        for (size_t i = 0; i < margin.n; i++) {
            out[p + i * p + j] = variance * tvseg_dot(margin.n, margin.xx + i * margin.n, moved);
            out[j] -= variance * c[i * p] * out[p + i * p + j];
        }
    }
}

/* `offset` is the floor less the variance. */
static inline void level_gradients(size_t p, size_t rows, const double *y, double mean,
                                   double offset, double *restrict out)
{
    for (size_t row = 0; row < rows; row++) {
        double value = y[row * p], residual = value - mean;
        double by_precision = (residual * (value + mean) + offset) / 2;
        out[2 * row * p] = isnan(by_precision) ? 0 : by_precision;
        out[2 * row * p + p] = isnan(residual) ? 0 : residual;
    }
}

static inline void response_gradients(const struct tvseg_block *block, const double *theta,
                                      size_t j, double offset, double *restrict out)
{
    const struct tvseg_design *design = block->design;
    size_t p = design->responses, n = design->regressors;
    double variance = 1 / theta[j];
    for (size_t row = block->start; row < block->end; row++, out += (1 + n) * p) {
        const double y = tvseg_design_y(design, row)[j], *x = tvseg_design_x(design, row);
        double mean = -variance * tvseg_dot_strided(n, x, theta + p + j, p);
        double weight = isnan(y) ? 0 : tvseg_design_weight(design, row);
        double residual = isnan(y) ? 0 : y - mean;
        out[0] = weight * (residual * (residual + 2 * mean) + offset) / 2;
        for (size_t i = 0; i < n; i++)
            out[p + i * p] = weight * residual * x[i];
    }
}

TVSEG_KERNEL static void diagonal_row_gradients(const struct tvseg_block *block,
                                                const double *theta, double *out)
{
    const struct tvseg_design *design = block->design;
    size_t p = design->responses, rows = block->end - block->start;
    const double *y = tvseg_design_y(design, block->start);
    for (size_t j = 0; j < p; j++) {
        double variance = 1 / theta[j], offset = tvseg_variance_floor(design, j) - variance;
        if (!tvseg_is_unweighted_level(design))
            response_gradients(block, theta, j, offset, out + j);
        else if (p == 1)
            level_gradients(1, rows, y, -variance * theta[1], offset, out);
        else
            level_gradients(p, rows, y + j, -variance * theta[p + j], offset, out + j);
    }
}

static double fitted_variance(const struct margin *margin, const double *b)
{
    if (!(margin->count > 0))
        return 1;
    double squares = margin->yy;
    for (size_t i = 0, n = margin->n; i < n; i++)
        squares += b[i] * (tvseg_dot(n, margin->xx + i * n, b) - 2 * margin->xy[i]);
    return fmax(squares, 0) / margin->count + tvseg_variance_ridge(margin->yy / margin->count);
}

static double estimate(const struct tvseg_block *block, double *theta)
{
    double *b = block->scratch;
    for (size_t j = 0, p = block->design->responses; j < p; j++) {
        struct margin margin = margin_of(block, j);
        tvseg_regress(margin.n, 1, margin.xx, margin.xy, b, b + margin.n);
        theta[j] = 1 / fitted_variance(&margin, b);
        for (size_t i = 0; i < margin.n; i++)
            theta[p + i * p + j] = -theta[j] * b[i];
    }
    return loss(block, theta);
}

/* ½N(log σ² + 1) for each response */
static double least_loss(const struct tvseg_block *block)
{
    const struct tvseg_design *design = block->design;
    struct tvseg_squares_layout at = tvseg_marginal_layout(design);
    double total = 0;
    for (size_t j = 0; j < design->responses; j++) {
        const double *sums = block->stats + j * at.size;
        if (!(sums[0] > 0))
            continue;
        double squares = tvseg_residual_squares(design, sums, block->scratch), share = 1 / sums[0];
        double floor = tvseg_variance_floor(design, j);
        floor += tvseg_variance_ridge(sums[at.yy] * share + floor);
        total += sums[0] * (log((squares > 0 ? squares * share : 0) + floor) + 1);
    }
    return total / 2;
}

static void to_law(const struct tvseg_block *block, const double *theta, struct tvseg_law *law)
{
    size_t p = block->design->responses, n = block->design->regressors;
    memset(law->covariance, 0, p * p * sizeof *law->covariance);
    for (size_t j = 0; j < p; j++) {
        law->covariance[j * p + j] = 1 / theta[j];
        for (size_t i = 0; i < n; i++)
            law->coefficients[i * p + j] = -theta[p + i * p + j] / theta[j];
    }
}

const struct tvseg_family tvseg_diagonal = {
    .name = "diagonal",
    .distribution = &tvseg_normal,
    .spread = TVSEG_SPREAD_DIAGONAL,
    .dimension = dimension,
    .scratch_size = scratch_size,
    .min_length = min_length,
    .stats_size = tvseg_marginal_stats_size,
    .accumulate = tvseg_accumulate_marginal,
    .loss = loss,
    .gradient = gradient,
    .hessian = hessian,
    .hessian_diagonal = hessian_diagonal,
    .hessian_product = hessian_product,
    .row_gradients = diagonal_row_gradients,
    .estimate = estimate,
    .least_loss = least_loss,
    .to_law = to_law,
    .prox = tvseg_diagonal_prox,
};
