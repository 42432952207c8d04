/* By the delta method, a fitted level μ at the regressors x has the variance
 *
 *     φ v(μ)² xᵀ(Σ w v(μ_t) x_t x_tᵀ)⁻¹x,
 *
 * where v is the variance that the family implies, which is also dμ/dη, and φ is how many times
 * more the residuals' long sums vary. */
#include "select/shift.h"

#include <stdlib.h>

#include "base/memory.h"
#include "model/line.h"
#include "model/squares.h"
#include "numeric/order.h"
#include "search/partitions.h"
#include "select/fits.h"

/* Each side's variance is shrunk toward the pooled one with the weight of this many rows, so that a
 * very short segment has one too. */
static const double PRIOR_ROWS = 2;

/* Huber's variance is that of the clipped residuals, over the square of the share that is not
 * clipped: 0.82 of Gaussian noise. */
static const double UNCLIPPED_SQUARED = 0.675;

static void mean_regressors(const struct tvseg_design *design, size_t start, size_t end, double *x)
{
    if (design->x_stride == 0)
        end = start + 1;
    for (size_t row = start; row < end; row++)
        tvseg_add_scaled(design->regressors, 1 / (double)(end - start), tvseg_design_x(design, row),
                         x);
}

/* What one side of a change knows of one output. */
struct side {
    double rows, squares, lagged, last; /* of its Pearson residuals */
    double *information;                /* Σ w v x xᵀ */
};

static void add_rows(const struct tvseg_fits *fits, size_t segment, size_t start, size_t end,
                     double *means, struct side *sides)
{
    const struct tvseg_design *design = fits->design;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    for (size_t row = start; row < end; row++) {
        const double *x = tvseg_design_x(design, row);
        tvseg_fits_expect(fits, segment, row, row + 1, means);
        for (size_t j = 0; j < m; j++) {
            double residual = tvseg_design_observed(design, row, j) - means[j];
            if (isnan(residual))
                continue;
            double weight = tvseg_design_weight(design, row),
                   variance = fits->family->distribution->variance(means, j);
            tvseg_working_weight(fits->family, design, means, j, &residual);
            sides[j].rows++;
            residual *= variance > 0 ? sqrt(weight / variance) : 0;
            sides[j].squares += residual * residual;
            sides[j].lagged += residual * sides[j].last;
            sides[j].last = residual;
            for (size_t i = 0; i < n; i++)
                tvseg_add_scaled(n, weight * variance * x[i], x, sides[j].information + i * n);
        }
    }
}

/* A side's dispersion φ, shrunk toward that of both sides. */
static double dispersion(const struct side *side, const struct side *other, double parameters)
{
    double freedom = tvseg_max(side->rows - parameters, 0);
    double pooled =
        (side->squares + other->squares) / tvseg_max(side->rows + other->rows - 2 * parameters, 1);
    return (side->squares + PRIOR_ROWS * pooled) / (freedom + PRIOR_ROWS);
}

/* The lag-1 correlation of both sides' residuals, corrected for the bias of fitting.  It is 0
 * unless it is beyond two standard errors. */
static double serial_of(const struct side *a, const struct side *b, double parameters)
{
    double rows = a->rows + b->rows, phi = (a->lagged + b->lagged) / (a->squares + b->squares);
    phi += 2 * parameters * (1 + phi) / rows;
    return phi * sqrt(rows) > 2 ? tvseg_clamp(phi, 0, 1 - 2 / rows) : 0;
}

static void measure_shift(const struct tvseg_fits *fits, const struct tvseg_partition *partition,
                          size_t k, double *shift, double *error)
{
    const struct tvseg_design *design = fits->design;
    const struct tvseg_distribution *distribution = fits->family->distribution;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    size_t bounds[] = {tvseg_partition_start(partition, k), partition->ends[k],
                       partition->ends[k + 1]};
    size_t reach = tvseg_fewer(bounds[1] - bounds[0], bounds[2] - bounds[1]);
    double *x = tvseg_alloc(n + m + n * (n + 1) + 2 * m * n * n, sizeof *x), *level = x + n;
    double *scratch = level + m;
    struct side *sides = tvseg_alloc(2 * m, sizeof *sides);
    mean_regressors(design, bounds[1] - reach, bounds[1] + reach, x);
    for (size_t i = 0; i < 2 * m; i++)
        sides[i].information = scratch + n * (n + 1) + i * n * n;
    for (size_t j = 0; j < m; j++)
        shift[j] = error[j] = 0;
    for (size_t later = 0; later < 2; later++)
        add_rows(fits, k + later, bounds[later], bounds[later + 1], level, sides + later * m);
    for (size_t later = 0; later < 2; later++) {
        tvseg_fits_predict(fits, k + later, x, level);
        tvseg_fits_link(fits, 1, level);
        for (size_t j = 0; j < m; j++) {
            const struct side *side = &sides[later * m + j];
            double leverage = 0, slope = distribution->variance(level, j);
            double variance = dispersion(side, &sides[(1 - later) * m + j], (double)n);
            /* This subtracts xᵀ(information)⁻¹x from 0, so `leverage` is negative. */
            tvseg_subtract_explained(n, 1, side->information, x, &leverage, scratch);
            shift[j] += side->rows == 0 ? NAN : later ? level[j] : -level[j];
            error[j] -= (distribution->additive ? variance : tvseg_max(variance, 1)) * slope *
                        slope * leverage;
        }
    }
    for (size_t j = 0; j < m; j++) {
        double variance =
            error[j] * tvseg_serial_factor(serial_of(&sides[j], &sides[m + j], (double)n));
        error[j] = sqrt(fits->family->heavy_tailed ? variance / UNCLIPPED_SQUARED : variance);
        if (!isfinite(shift[j] + error[j])) /* a side has no rows, or too few to fix its level */
            shift[j] = error[j] = NAN;
    }
    free(sides);
    free(x);
}

struct measuring {
    struct tvseg_fits fits;
    const struct tvseg_partition *partition;
    const struct tvseg_evidence *evidence;
};

static void measure_some(void *context, size_t first, size_t last)
{
    const struct measuring *job = context;
    size_t m = tvseg_design_outputs(job->fits.design);
    for (size_t k = first; k < last && k + 1 < job->partition->count; k++)
        measure_shift(&job->fits, job->partition, k, job->evidence->shift + (k + 1) * m,
                      job->evidence->shift_error + (k + 1) * m);
}

static struct tvseg_design with_trend(struct tvseg_design design, struct tvseg_pool *pool)
{
    double *x = tvseg_pool_doubles(pool, 2 * design.rows);
    for (size_t row = 0; row < design.rows; row++) {
        x[2 * row] = 1;
        x[2 * row + 1] = (double)row / (double)design.rows - 0.5;
    }
    design.x = x;
    design.regressors = design.x_stride = 2;
    return design;
}

void tvseg_measure_shifts(const struct tvseg_design *design, const struct tvseg_family *family,
                          bool trend, const struct tvseg_partition *partition,
                          struct tvseg_evidence *evidence)
{
    struct tvseg_pool pool = {0};
    size_t m = tvseg_design_outputs(design);
    struct tvseg_design fitted = trend ? with_trend(*design, &pool) : *design;
    struct measuring job = {tvseg_fits_of(family ? family : &tvseg_lsq, &fitted, partition, NULL),
                            partition, evidence};
    evidence->shift = tvseg_alloc(partition->count * m, sizeof(double));
    evidence->shift_error = tvseg_alloc(partition->count * m, sizeof(double));
    for (size_t j = 0; j < m; j++)
        evidence->shift[j] = evidence->shift_error[j] = NAN;
    tvseg_visit_segments(partition, measure_some, &job);
    free(job.fits.theta);
    tvseg_pool_free(&pool);
}
