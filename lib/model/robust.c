/* Least squares that a spike cannot drag far.  Each response's residual r = y − bᵀx costs Huber's
 *
 *     r²/2 up to the bend k,   k|r| − k²/2 beyond it.                                           */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/block.h"
#include "model/linear.h"
#include "numeric/column_summary.h"
#include "numeric/descent.h"
#include "numeric/order.h"
#include "numeric/unroll.h"
#include "numeric/vector.h"

/* The estimate's first step gives the tails the curvature k/|r| of reweighted least squares, which
 * always descends.  Each later step keeps this share of that curvature, and so tends to Newton's.
 */
static const double TAIL_DECAY = 0.2;
/* The least share that is kept.  It bounds a step's length where no residual is within the bend. */
static const double LEAST_TAIL = 1e-6;

/* Huber's ψ, the loss's derivative.  The loss is ψ × (r − ψ/2). */
static double huber_psi(double residual, double bend)
{
    return tvseg_clamp(residual, -bend, bend);
}

static double rows(const struct tvseg_design *design, const struct tvseg_predictors *at)
{
    size_t p = design->responses;
    double sum = 0;
    for (size_t j = 0; j < p; j++) {
        double bend = TVSEG_HUBER_BEND * design->noise_scale[j];
        for (size_t t = at->start, i = 0; t < at->end; t++, i++) {
            double y = tvseg_design_y(design, t)[j];
            double weight = isnan(y) ? 0 : tvseg_design_weight(design, t);
            double residual = isnan(y) ? 0 : y - at->eta[i * at->stride + j];
            double psi = huber_psi(residual, bend);
            at->slope[i * p + j] = -weight * psi;
            at->curvature[i * p + j] = psi == residual ? weight : 0;
            sum += weight * psi * (residual - psi / 2);
        }
    }
    return sum;
}

/* One response on the regressors. */
struct regression {
    const struct tvseg_block *block;
    size_t response;
    double tail;                /* the share of k/|r| */
    double *gradient, *hessian; /* at the coefficients last valued */
};

TVSEG_UNROLLED double sum_rows(size_t n, const struct regression *fit, const double *coefficients,
                               double *restrict gradient, double *restrict hessian)
{
    const struct tvseg_design *design = fit->block->design;
    double sum = 0, bend = TVSEG_HUBER_BEND * design->noise_scale[fit->response];
    memset(gradient, 0, n * sizeof *gradient);
    memset(hessian, 0, n * n * sizeof *hessian);
    for (size_t t = fit->block->start; t < fit->block->end; t++) {
        const double *x = tvseg_design_x(design, t);
        double residual = tvseg_design_y(design, t)[fit->response] - tvseg_dot(n, x, coefficients);
        if (isnan(residual))
            continue;
        double weight = tvseg_design_weight(design, t), psi = huber_psi(residual, bend);
        /* The share is 1 within the bend; a branch there would often be mispredicted. */
        double share = tvseg_min(bend / fabs(residual), 1);
        double curvature = weight * tvseg_max((int)share, fit->tail * share);
        sum += weight * psi * (residual - psi / 2);
        for (size_t i = 0; i < n; i++) {
            gradient[i] -= weight * psi * x[i];
            for (size_t k = 0; k <= i; k++)
                hessian[i * n + k] += curvature * x[i] * x[k];
        }
    }
    return sum;
}

static double regression_value(void *context, const double *coefficients)
{
    const struct regression *fit = context;
    return TVSEG_UNROLL(sum_rows, fit->block->design->regressors, fit, coefficients, fit->gradient,
                        fit->hessian);
}

static double regression_direction(void *context, const double *coefficients, double *step)
{
    (void)coefficients;
    struct regression *fit = context;
    fit->tail = fmax(fit->tail * TAIL_DECAY, LEAST_TAIL);
    return tvseg_dense_direction(fit->block->design->regressors, fit->hessian, fit->gradient, step);
}

static double estimate(const struct tvseg_block *block, double *theta)
{
    size_t n = block->design->regressors, p = block->design->responses;
    double *coefficients = tvseg_alloc(n * (n + 4), sizeof *coefficients), sum = 0;
    for (size_t j = 0; j < p; j++) {
        struct regression fit = {block, j, 1, coefficients + 3 * n, coefficients + 4 * n};
        struct tvseg_descent descent = {n, regression_value, regression_direction, &fit,
                                        coefficients + n};
        memset(coefficients, 0, n * sizeof *coefficients);
        sum += tvseg_descend(&descent, coefficients);
        for (size_t i = 0; i < n; i++)
            theta[i * p + j] = coefficients[i];
    }
    free(coefficients);
    return sum;
}

static size_t stats_size(const struct tvseg_design *design)
{
    (void)design;
    return 0;
}

/* The noise is measured on the residuals of the whole series' regression, since regressors move y
 * without being noise. */
static void measure_noise(const struct tvseg_design *design, double *scales)
{
    size_t p = design->responses, n = design->regressors;
    double *coefficients = tvseg_resize(NULL, n * p + design->rows, sizeof *coefficients);
    double *residuals = coefficients + n * p;
    struct tvseg_block block = tvseg_block_create(&tvseg_lsq, design);
    tvseg_block_cover(&tvseg_lsq, &block, 0, design->rows);
    tvseg_lsq.estimate(&block, coefficients);
    tvseg_block_free(&block);
    for (size_t j = 0; j < p; j++) {
        for (size_t row = 0; row < design->rows; row++) {
            residuals[row] = tvseg_design_y(design, row)[j];
            for (size_t i = 0; i < n; i++)
                residuals[row] -= tvseg_design_x(design, row)[i] * coefficients[i * p + j];
        }
        scales[j] = tvseg_noise_scale(residuals, design->rows);
    }
    free(coefficients);
}

/* Huber's weight, min(1, k/|r|). */
static double working_weight(const struct tvseg_design *design, const double *means, size_t j,
                             double *residual)
{
    (void)means;
    double bend = TVSEG_HUBER_BEND * design->noise_scale[j];
    double weight = tvseg_min(bend / fabs(*residual), 1);
    *residual *= weight;
    return weight;
}

TVSEG_LINEAR_FUNCTIONS(.rows = rows)

const struct tvseg_family tvseg_robust = {
    .name = "robust",
    .distribution = &tvseg_normal,
    .heavy_tailed = true,
    .measure_noise = measure_noise,
    .min_length = tvseg_linear_min_length,
    .stats_size = stats_size,
    .estimate = estimate,
    .working_weight = working_weight,
    TVSEG_LINEAR_MEMBERS,
};
