/* By the delta method, a fitted level μ at the regressors x has the variance
 *
 *     φ v(μ)² xᵀ(Σ w v(μ_t) x_t x_tᵀ)⁻¹x,
 *
 * where v is the variance that the family implies, which is also dμ/dη, and φ is how many times
 * more the residuals' long sums vary. */
#include "select/shift.h"

#include <stdlib.h>

#include "base/memory.h"
#include "model/squares.h"

/* A segment's variance is taken as if it had this many more rows of the series' noise. */
static const double PRIOR_ROWS = 2;
/* Of Huber's estimate on Gaussian noise. */
static const double ROBUST_EFFICIENCY = 0.95;

static void mean_regressors(const struct tvseg_design *design, size_t start, size_t end, double *x)
{
    if (design->x_stride == 0)
        end = start + 1;
    for (size_t row = start; row < end; row++)
        tvseg_add_scaled(design->regressors, 1 / (double)(end - start), tvseg_design_x(design, row),
                         x);
}

/* For each output, Σ w v x xᵀ. */
static void add_information(const struct tvseg_fits *fits, size_t segment, size_t start, size_t end,
                            double *means, double *information)
{
    const struct tvseg_design *design = fits->design;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    for (size_t row = start; row < end; row++) {
        const double *x = tvseg_design_x(design, row);
        tvseg_fits_expect(fits, segment, row, row + 1, means);
        for (size_t j = 0; j < m; j++) {
            if (isnan(tvseg_design_observed(design, row, j)))
                continue;
            double weight =
                tvseg_design_weight(design, row) * fits->family->distribution->variance(means, j);
            for (size_t i = 0; i < n; i++)
                tvseg_add_scaled(n, weight * x[i], x, information + (j * n + i) * n);
        }
    }
}

static double dispersion(const struct tvseg_residuals *residuals,
                         const struct tvseg_noise_summary *noise, size_t segment, size_t column)
{
    const struct tvseg_residual_sums *sums =
        &residuals->sums[segment * residuals->columns + column];
    double own = tvseg_residuals_variance(residuals, segment, column);
    double freedom = sums->count - (double)residuals->design->regressors;
    double variance = isnan(own)
                          ? noise->variance
                          : (freedom * own + PRIOR_ROWS * noise->variance) / (freedom + PRIOR_ROWS);
    if (residuals->family->response != TVSEG_RESPONSE_REAL)
        variance = fmax(variance, 1);
    return variance * noise->long_run;
}

void tvseg_change_shift(const struct tvseg_fits *fits, const struct tvseg_residuals *residuals,
                        const struct tvseg_noise_summary *noise,
                        const struct tvseg_partition *partition, size_t k, double *shift,
                        double *error)
{
    const struct tvseg_design *design = fits->design;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    size_t bounds[] = {tvseg_partition_start(partition, k), partition->ends[k],
                       partition->ends[k + 1]};
    size_t reach = bounds[1] - bounds[0] < bounds[2] - bounds[1] ? bounds[1] - bounds[0]
                                                                 : bounds[2] - bounds[1];
    double *x = tvseg_alloc(n + m + n * (n + 1) + 2 * m * n * n, sizeof *x), *level = x + n;
    double *scratch = level + m, *information = scratch + n * (n + 1);
    mean_regressors(design, bounds[1] - reach, bounds[1] + reach, x);
    for (size_t j = 0; j < m; j++)
        shift[j] = error[j] = 0;
    for (size_t side = 0; side < 2; side++, information += m * n * n) {
        add_information(fits, k + side, bounds[side], bounds[side + 1], level, information);
        tvseg_fits_predict(fits, k + side, x, level);
        tvseg_fits_link(fits, 1, level);
        for (size_t j = 0; j < m; j++) {
            size_t column = j % residuals->columns;
            double leverage = 0, slope = fits->family->distribution->variance(level, j);
            tvseg_subtract_explained(n, 1, information + j * n * n, x, &leverage, scratch);
            if (residuals->sums[(k + side) * residuals->columns + column].count == 0)
                shift[j] = error[j] = NAN;
            shift[j] += side ? level[j] : -level[j];
            error[j] -=
                dispersion(residuals, &noise[column], k + side, column) * slope * slope * leverage;
        }
    }
    for (size_t j = 0; j < m; j++)
        error[j] = sqrt(fits->family->heavy_tailed ? error[j] / ROBUST_EFFICIENCY : error[j]);
    free(x);
}
