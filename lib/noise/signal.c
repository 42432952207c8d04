#include "noise/signal.h"

#include <stdlib.h>

#include "numeric/order.h"
#include "numeric/vector.h"

void tvseg_signal_close(struct tvseg_signal *signal)
{
    tvseg_sums_free(&signal->sums);
    tvseg_pool_free(&signal->pool);
}

void tvseg_signal_weigh(struct tvseg_signal *signal, const double *weight)
{
    size_t rows = signal->rows;
    if (!weight)
        return;
    double *scaled = tvseg_pool_doubles(&signal->pool, rows), largest = 0;
    for (size_t row = 0; row < rows; row++)
        largest = tvseg_max(weight[row], largest);
    for (size_t row = 0; row < rows; row++)
        scaled[row] = weight[row] / largest;
    tvseg_scale(rows, tvseg_sum(rows, scaled) / tvseg_dot(rows, scaled, scaled), scaled);
    signal->weight = scaled;
    signal->mean_weight = tvseg_sum(rows, scaled) / (double)rows;
}

struct tvseg_segment_fit tvseg_segment_fit_create(const struct tvseg_signal *signal)
{
    size_t doubles = signal->theta_size + signal->sums.cost.stats_size;
    struct tvseg_segment_fit fit = {.lines = tvseg_resize(NULL, signal->columns, sizeof *fit.lines),
                                    .theta = tvseg_resize(NULL, doubles, sizeof *fit.theta),
                                    .scratch = tvseg_sums_scratch(&signal->sums)};
    fit.stats = fit.theta + signal->theta_size;
    return fit;
}

void tvseg_segment_fit_free(struct tvseg_segment_fit *fit)
{
    free(fit->lines);
    free(fit->theta);
    free(fit->scratch);
}

void tvseg_residuals(const struct tvseg_signal *signal, const struct tvseg_segment_fit *fit,
                     size_t column, size_t start, size_t count, enum tvseg_version version,
                     double *residuals)
{
    signal->residuals(signal, fit, column, start, count, version, residuals);
    for (size_t i = 0; signal->weight && i < count; i++)
        residuals[i] *= sqrt(signal->weight[start + i] / signal->mean_weight);
}

void tvseg_whiten(double phi, size_t count, double *residuals)
{
    double before = NAN;
    for (size_t i = 0; phi > 0 && i < count; i++) {
        double e = residuals[i];
        if (isnan(e))
            continue;
        residuals[i] = isnan(before) ? e * sqrt(1 - phi * phi) : e - phi * before;
        before = e;
    }
}
