/* Correlated Gaussian responses.  θ is the precision Λ (numeric/packed.h), then Θ (n × p).  With
 * Σ = Λ⁻¹ and B = −ΘΣ, y is N(Bᵀx, Σ), and
 *
 *     f = ½[−N log det Λ + tr ΛS_yy + 2 tr ΘᵀS_xy + tr ΣΘᵀS_xxΘ],
 *
 * with N × the floors added to the diagonal of S_yy.  One response is the diagonal family's case,
 * and goes to its scalar code. */
#include <string.h>

#include "base/simd.h"
#include "model/family.h"
#include "model/gaussian_prox.h"
#include "model/squares.h"
#include "numeric/dense.h"
#include "numeric/kronecker.h"
#include "numeric/packed.h"

/* A block's scratch, by name.  From `square` to `wide` is the scratch of a Kronecker product. */
struct work {
    size_t p, n, packed;
    double *lower, *covariance, *square, *spare_square; /* p × p */
    double *coefficients, *wide, *spare_wide;           /* n × p */
    double *regression;                                 /* n × n, which runs on from spare_wide */
    double *moments;                                    /* (p + n) × (p + n) */
};

struct sums {
    double count;
    const double *yy, *xy, *xx;
};

static size_t dimension(const struct tvseg_design *design)
{
    return tvseg_packed_size(design->responses) + design->regressors * design->responses;
}

static size_t scratch_size(const struct tvseg_design *design)
{
    size_t p = design->responses, n = design->regressors;
    return 4 * p * p + 3 * n * p + n * n + (p + n) * (p + n);
}

static size_t min_length(const struct tvseg_design *design)
{
    return design->regressors + design->responses;
}

static size_t stats_size(const struct tvseg_design *design)
{
    return tvseg_joint_layout(design).size;
}

static struct work work_of(const struct tvseg_block *block)
{
    size_t p = block->design->responses, n = block->design->regressors;
    double *squares = block->scratch, *wides = squares + 4 * p * p;
    return (struct work){.p = p,
                         .n = n,
                         .packed = tvseg_packed_size(p),
                         .lower = squares,
                         .covariance = squares + p * p,
                         .square = squares + 2 * p * p,
                         .spare_square = squares + 3 * p * p,
                         .coefficients = wides,
                         .wide = wides + n * p,
                         .spare_wide = wides + 2 * n * p,
                         .regression = wides + 3 * n * p,
                         .moments = wides + 3 * n * p + n * n};
}

static struct sums sums_of(const struct tvseg_block *block)
{
    struct tvseg_squares_layout at = tvseg_joint_layout(block->design);
    const double *stats = block->stats;
    return (struct sums){stats[0], stats + at.yy, stats + at.xy, stats + at.xx};
}

static void floored_squares(const struct tvseg_block *block, double *yy)
{
    size_t p = block->design->responses;
    struct sums sums = sums_of(block);
    memcpy(yy, sums.yy, p * p * sizeof *yy);
    for (size_t j = 0; j < p; j++)
        yy[j * p + j] += sums.count * tvseg_variance_floor(block->design, j);
}

/* Sets Σ and B, and returns log det Λ, or NaN outside the domain. */
static double find_law(const struct work *work, const double *theta)
{
    size_t p = work->p, n = work->n;
    tvseg_symmetric_unpack(p, theta, work->covariance);
    double log_det = tvseg_invert(p, work->covariance);
    tvseg_multiply(TVSEG_A_B, n, p, p, theta + work->packed, work->covariance, work->coefficients);
    tvseg_scale(n * p, -1, work->coefficients);
    return log_det;
}

static double loss(const struct tvseg_block *block, const double *theta)
{
    if (block->design->responses == 1)
        return tvseg_diagonal.loss(block, theta);
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    size_t p = work.p, n = work.n;
    double log_det = find_law(&work, theta);
    if (isnan(log_det))
        return INFINITY;
    floored_squares(block, work.square);
    tvseg_symmetric_pack(p, work.square, work.spare_square);
    tvseg_multiply(TVSEG_A_B, n, p, n, sums.xx, work.coefficients, work.wide);
    tvseg_add_scaled(n * p, -2, sums.xy, work.wide);
    double squares = tvseg_dot(work.packed, theta, work.spare_square) -
                     tvseg_dot(n * p, theta + work.packed, work.wide);
    return (squares - sums.count * log_det) / 2;
}

/* ∇_Λ = ½[−NΣ + S_yy − BᵀS_xx B],  ∇_Θ = S_xy − S_xx B */
static void gradient(const struct tvseg_block *block, const double *theta, double *out)
{
    if (block->design->responses == 1) {
        tvseg_diagonal.gradient(block, theta, out);
        return;
    }
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    size_t p = work.p, n = work.n;
    find_law(&work, theta);
    tvseg_multiply(TVSEG_A_B, n, p, n, sums.xx, work.coefficients, work.wide);
    for (size_t i = 0; i < n * p; i++)
        out[work.packed + i] = sums.xy[i] - work.wide[i];
    floored_squares(block, work.square);
    tvseg_add_scaled(p * p, -sums.count, work.covariance, work.square);
    tvseg_multiply_add(TVSEG_AT_B, p, p, n, -1, work.coefficients, work.wide, work.square);
    tvseg_scale(p * p, 0.5, work.square);
    tvseg_symmetric_pack(p, work.square, out);
}

/* Beside the law, sets `wide` to S_xx B and `spare_square` to ½NΣ + BᵀS_xx B. */
static void find_hessian_factors(const struct work *work, const struct sums *sums,
                                 const double *theta)
{
    size_t p = work->p, n = work->n;
    find_law(work, theta);
    tvseg_multiply(TVSEG_A_B, n, p, n, sums->xx, work->coefficients, work->wide);
    tvseg_multiply(TVSEG_AT_B, p, p, n, work->coefficients, work->wide, work->spare_square);
    tvseg_add_scaled(p * p, sums->count / 2, work->covariance, work->spare_square);
}

/* Along (U, V) the second derivative is ½N tr ΣUΣU + tr Σ(V + BU)ᵀS_xx(V + BU).  That is tr XᵀMXΣ,
 * where X is U above V, and M has the blocks ½NΣ + BᵀS_xx B, S_xx B and S_xx. */
static void hessian_factors(const struct tvseg_block *block, const double *theta, double *moments,
                            double *covariance)
{
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    size_t p = work.p, n = work.n, m = p + n;
    work.covariance = covariance;
    find_hessian_factors(&work, &sums, theta);
    for (size_t i = 0; i < p; i++)
        memcpy(moments + i * m, work.spare_square + i * p, p * sizeof *moments);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < p; j++)
            moments[(p + i) * m + j] = moments[j * m + p + i] = work.wide[i * p + j];
        memcpy(moments + (p + i) * m + p, sums.xx + i * n, n * sizeof *moments);
    }
}

static struct tvseg_kronecker hessian_form(const struct tvseg_block *block, const double *theta)
{
    struct work work = work_of(block);
    hessian_factors(block, theta, work.moments, work.covariance);
    return (struct tvseg_kronecker){work.p + work.n, work.p, work.moments, work.covariance};
}

static void hessian_diagonal(const struct tvseg_block *block, const double *theta, double *out)
{
    struct tvseg_kronecker form = hessian_form(block, theta);
    tvseg_kronecker_diagonal(&form, out);
}

static void hessian_product(const struct tvseg_block *block, const double *theta,
                            const double *direction, double *out)
{
    struct tvseg_kronecker form = hessian_form(block, theta);
    tvseg_kronecker_multiply(&form, direction, out, work_of(block).square);
}

/* The Hessian's row for Λ_ij: its product with the packed unit there. */
static void precision_row(const struct work *work, size_t i, size_t j, double *row)
{
    size_t p = work->p;
    double unit = i == j ? 0.5 : M_SQRT1_2;
    const double *sigma_i = work->covariance + i * p, *sigma_j = work->covariance + j * p;
    const double *outer = work->spare_square, *xx_b = work->wide;
    for (size_t k = 0; k < p; k++)
        for (size_t l = 0; l < p; l++)
            work->square[k * p + l] =
                unit * (outer[k * p + i] * sigma_j[l] + outer[k * p + j] * sigma_i[l]);
    tvseg_symmetric_pack(p, work->square, row);
    for (size_t k = 0; k < work->n; k++)
        for (size_t l = 0; l < p; l++)
            row[work->packed + k * p + l] =
                unit * (xx_b[k * p + i] * sigma_j[l] + xx_b[k * p + j] * sigma_i[l]);
}

static void hessian(const struct tvseg_block *block, const double *theta, double *out)
{
    if (block->design->responses == 1) {
        tvseg_diagonal.hessian(block, theta, out);
        return;
    }
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    size_t p = work.p, n = work.n, d = work.packed + n * p, row = 0;
    find_hessian_factors(&work, &sums, theta);
    for (size_t i = 0; i < p; i++)
        for (size_t j = i; j < p; j++)
            precision_row(&work, i, j, out + d * row++);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < p; j++, row++) {
            for (size_t k = 0; k < work.packed; k++)
                out[row * d + k] = out[k * d + row];
            for (size_t k = 0; k < n; k++)
                for (size_t l = 0; l < p; l++)
                    out[row * d + work.packed + k * p + l] =
                        sums.xx[i * n + k] * work.covariance[j * p + l];
        }
}

/* With μ = Bᵀx: ∇_Λ = ½[yyᵀ − μμᵀ − Σ] and ∇_Θ = x(y − μ)ᵀ.  The caller has taken the variance
 * floors off the diagonal of Σ. */
static inline void row_gradient(const struct work *work, const double *y, const double *x,
                                double weight, double *restrict out)
{
    size_t p = work->p;
    double *restrict mean = work->square;
    for (size_t j = 0; j < p; j++)
        mean[j] = tvseg_dot_strided(work->n, x, work->coefficients + j, p);
    for (size_t i = 0; i < p; i++) {
        const double *sigma = work->covariance + i * p;
        *out++ = 0.5 * weight * (y[i] * y[i] - mean[i] * mean[i] - sigma[i]);
        for (size_t j = i + 1; j < p; j++)
            *out++ = M_SQRT1_2 * weight * (y[i] * y[j] - mean[i] * mean[j] - sigma[j]);
    }
    for (size_t i = 0; i < work->n; i++)
        for (size_t j = 0; j < p; j++)
            *out++ = weight * x[i] * (y[j] - mean[j]);
}

TVSEG_KERNEL static void gaussian_row_gradients(const struct tvseg_block *block,
                                                const double *theta, double *out)
{
    const struct tvseg_design *design = block->design;
    if (design->responses == 1) {
        tvseg_diagonal.row_gradients(block, theta, out);
        return;
    }
    struct work work = work_of(block);
    size_t p = work.p, d = dimension(design);
    find_law(&work, theta);
    for (size_t j = 0; j < p; j++)
        work.covariance[j * p + j] -= tvseg_variance_floor(design, j);
    for (size_t row = block->start; row < block->end; row++, out += d) {
        const double *y = tvseg_design_y(design, row);
        if (isnan(y[0]))
            memset(out, 0, d * sizeof *out);
        else
            row_gradient(&work, y, tvseg_design_x(design, row), tvseg_design_weight(design, row),
                         out);
    }
}

/* Factors the residuals' covariance, which is in `square`, into `lower`.  The ridge grows
 * until rounding can't spoil the factor; a block with no rows gets the identity. */
static void factor_covariance(const struct work *work, const struct sums *sums)
{
    enum { ATTEMPTS = 7, GROWTH = 100 };
    size_t p = work->p;
    double ridges = 1;
    for (size_t attempt = 0; attempt < ATTEMPTS && sums->count > 0; attempt++) {
        for (size_t i = 0; i < p * p; i++)
            work->lower[i] = work->square[i] / sums->count;
        for (size_t j = 0; j < p; j++)
            work->lower[j * p + j] +=
                ridges * tvseg_variance_ridge(sums->yy[j * p + j] / sums->count);
        if (tvseg_cholesky(p, work->lower))
            return;
        ridges *= GROWTH;
    }
    tvseg_identity(p, work->lower);
}

static double estimate(const struct tvseg_block *block, double *theta)
{
    if (block->design->responses == 1)
        return tvseg_diagonal.estimate(block, theta);
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    size_t p = work.p, n = work.n;
    double *b = work.coefficients, *precision = work.spare_square;
    tvseg_regress(n, p, sums.xx, sums.xy, b, work.regression);
    tvseg_multiply(TVSEG_A_B, n, p, n, sums.xx, b, work.wide);
    tvseg_add_scaled(n * p, -1, sums.xy, work.wide);
    floored_squares(block, work.square);
    tvseg_multiply_add(TVSEG_AT_B, p, p, n, 1, b, work.wide, work.square);
    tvseg_multiply_add(TVSEG_AT_B, p, p, n, -1, sums.xy, b, work.square);
    factor_covariance(&work, &sums);
    tvseg_cholesky_inverse(p, work.lower, precision);
    tvseg_symmetric_pack(p, precision, theta);
    tvseg_multiply(TVSEG_A_B, n, p, p, b, precision, theta + work.packed);
    tvseg_scale(n * p, -1, theta + work.packed);
    return loss(block, theta);
}

/* ½N(log det Σ + p) */
static double least_loss(const struct tvseg_block *block)
{
    if (block->design->responses == 1)
        return tvseg_diagonal.least_loss(block);
    struct work work = work_of(block);
    struct sums sums = sums_of(block);
    floored_squares(block, work.square);
    tvseg_subtract_explained(work.n, work.p, sums.xx, sums.xy, work.square, work.spare_wide);
    factor_covariance(&work, &sums);
    return sums.count * (tvseg_cholesky_log_det(work.p, work.lower) + (double)work.p) / 2;
}

static void to_law(const struct tvseg_block *block, const double *theta, struct tvseg_law *law)
{
    struct work work = work_of(block);
    work.covariance = law->covariance;
    work.coefficients = law->coefficients;
    find_law(&work, theta);
}

const struct tvseg_family tvseg_gaussian = {
    .name = "gaussian",
    .distribution = &tvseg_normal,
    .spread = TVSEG_SPREAD_FULL,
    .uncorrelated = &tvseg_diagonal,
    .dimension = dimension,
    .scratch_size = scratch_size,
    .min_length = min_length,
    .stats_size = stats_size,
    .accumulate = tvseg_accumulate_joint,
    .loss = loss,
    .gradient = gradient,
    .hessian = hessian,
    .hessian_diagonal = hessian_diagonal,
    .hessian_product = hessian_product,
    .hessian_factors = hessian_factors,
    .row_gradients = gaussian_row_gradients,
    .estimate = estimate,
    .least_loss = least_loss,
    .to_law = to_law,
    .prox = tvseg_gaussian_prox,
};
