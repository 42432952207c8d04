#include "select/residuals.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/size.h"
#include "model/squares.h"
#include "search/partitions.h"

enum {
    BATCH_VALUES = 2048,  /* expected at once: they stay in the first cache */
    OVERLAP_ROWS = 2048,  /* give a correlation to ±0.02 */
    OVERLAP_PARTNERS = 32 /* of each response, which are all of them up to 65 responses */
};

/* A lag-1 correlation counts from this many standard errors. */
static const double SERIAL_SIGNIFICANCE = 1.5;
/* Nearer 1 than this much over the rows, noise can't be told from a random walk. */
static const double LEAST_DECAY = 2;
/* A correction to the correlation counts for at most this many times its first-order effect: near 1
 * it would drown steps of any size. */
static const double STEEPEST = 2;

struct summing {
    struct tvseg_residuals *residuals;
    const struct tvseg_fits *fits;
    const struct tvseg_partition *partition;
};

/* `past` holds the output's last two residuals. */
static void add_output(const struct tvseg_fits *fits, size_t start, size_t end, size_t j,
                       const double *means, double *past, struct tvseg_residual_sums *total)
{
    const struct tvseg_design *design = fits->design;
    size_t m = tvseg_design_outputs(design);
    struct tvseg_residual_sums sums = *total;
    double last = past[0], before = past[1];
    for (size_t row = start; row < end; row++) {
        double mean = means[(row - start) * m + j], weight = tvseg_design_weight(design, row);
        double e = weight * (tvseg_design_observed(design, row, j) - mean);
        if (isnan(e))
            continue;
        sums.count += 1;
        sums.squares += e * e;
        sums.fourths += e * e * e * e;
        sums.lagged[0] += e * last;
        sums.lagged[1] += e * before;
        sums.modelled +=
            weight * fits->family->distribution->variance(means + (row - start) * m, j);
        before = last;
        last = e;
    }
    if (design->classes && j > 0)
        sums.count = total->count;
    *total = sums;
    past[0] = last;
    past[1] = before;
}

static void sum_segments(void *context, size_t first, size_t last)
{
    const struct summing *summing = context;
    const struct tvseg_design *design = summing->fits->design;
    size_t m = tvseg_design_outputs(design), batch = BATCH_VALUES / m + 1;
    size_t columns = summing->residuals->columns;
    double *means = tvseg_resize(NULL, (batch + 2) * m, sizeof *means), *past = means + batch * m;
    for (size_t k = first; k < last; k++) {
        size_t end = summing->partition->ends[k];
        for (size_t i = 0; i < 2 * m; i++)
            past[i] = 0;
        for (size_t start = tvseg_partition_start(summing->partition, k); start < end;
             start += batch) {
            size_t stop = start + batch < end ? start + batch : end;
            tvseg_fits_expect(summing->fits, k, start, stop, means);
            for (size_t j = 0; j < m; j++)
                add_output(summing->fits, start, stop, j, means, past + 2 * j,
                           &summing->residuals->sums[k * columns + j % columns]);
        }
    }
    free(means);
}

/* Evenly spread rows' residuals, a response at a time, each in units of its segment's. */
static double *sample_residuals(const struct summing *summing, size_t rows)
{
    const struct tvseg_design *design = summing->fits->design;
    size_t p = design->responses;
    double *sample = tvseg_alloc((rows + 1) * p, sizeof *sample), *means = sample + rows * p;
    for (size_t i = 0; i < rows; i++) {
        size_t row = i * design->rows / rows, k = tvseg_partition_find(summing->partition, row);
        tvseg_fits_expect(summing->fits, k, row, row + 1, means);
        for (size_t j = 0; j < p; j++) {
            const struct tvseg_residual_sums *sums = &summing->residuals->sums[k * p + j];
            double e = tvseg_design_weight(design, row) *
                       (tvseg_design_observed(design, row, j) - means[j]);
            double variance = sums->squares / sums->count + tvseg_variance_floor(design, j);
            sample[j * rows + i] = !isnan(e) && variance > 0 ? e / sqrt(variance) : 0;
        }
    }
    return sample;
}

/* Chance alone adds 1/rows to a squared correlation. */
static double find_overlap(const struct summing *summing)
{
    const struct tvseg_design *design = summing->fits->design;
    size_t p = design->responses, rows = tvseg_fewer(design->rows, OVERLAP_ROWS);
    size_t partners = tvseg_fewer(p / 2, OVERLAP_PARTNERS);
    double *sample = sample_residuals(summing, rows), sum = 0;
    for (size_t j = 0; j < p; j++) {
        double norm = tvseg_norm(rows, sample + j * rows);
        tvseg_scale(rows, norm > 0 ? 1 / norm : 0, sample + j * rows);
    }
    for (size_t j = 0; j < p; j++)
        for (size_t step = 1; step <= partners; step++) {
            double r = tvseg_dot(rows, sample + j * rows, sample + (j + step) % p * rows);
            sum += r * r - 1 / (double)rows;
        }
    free(sample);
    return fmax(sum / (double)(p * partners), 0) * (double)(p - 1);
}

struct tvseg_residuals tvseg_residuals_of(const struct tvseg_family *family,
                                          const struct tvseg_design *design,
                                          const struct tvseg_partition *partition)
{
    struct tvseg_residuals residuals = {family, design, partition->count, design->responses,
                                        NULL,   0};
    struct tvseg_fits fits = tvseg_fits_of(family, design, partition);
    struct summing summing = {&residuals, &fits, partition};
    residuals.sums = tvseg_alloc(partition->count * residuals.columns, sizeof *residuals.sums);
    tvseg_visit_segments(partition, sum_segments, &summing);
    if (design->responses > 1 && family->spread != TVSEG_SPREAD_FULL)
        residuals.overlap = find_overlap(&summing);
    free(fits.theta);
    return residuals;
}

/* The variance that the family gives a row of the segment, or 0 where that says nothing: in a
 * segment that is fitted exactly, or expects less than one event. */
static double unit_of(const struct tvseg_residuals *residuals, size_t segment, size_t column)
{
    const struct tvseg_residual_sums *sums =
        &residuals->sums[segment * residuals->columns + column];
    if (sums->count <= (double)residuals->design->regressors)
        return 0;
    if (residuals->family->spread != TVSEG_SPREAD_FIXED)
        return sums->squares / sums->count + tvseg_variance_floor(residuals->design, column);
    if (residuals->family->response != TVSEG_RESPONSE_REAL && sums->modelled < 1)
        return 0;
    return sums->modelled / sums->count;
}

double tvseg_residuals_variance(const struct tvseg_residuals *residuals, size_t segment,
                                size_t column)
{
    const struct tvseg_residual_sums *sums =
        &residuals->sums[segment * residuals->columns + column];
    double unit = unit_of(residuals, segment, column);
    return unit > 0 ? sums->squares / unit / (sums->count - (double)residuals->design->regressors)
                    : NAN;
}

static double long_run_of(double serial, double rows)
{
    serial = fmin(serial, 1 - LEAST_DECAY / (rows + LEAST_DECAY));
    return (1 + serial) / (1 - serial);
}

/* AR(1) noise, from its autocorrelations r at lags 1 and 2.  Fitting a segment, and searching for
 * it, each take about (1 + 3ρ)/rows off them.  The estimate then goes up by its standard error:
 * too little costs false changes, and too much only some power.
 *
 * Steps that were missed look like correlation too, and a higher price would miss more.  They
 * hardly touch the differences, which give ρ = (r₁ − r₂)/(1 − r₁), so that sets a limit. */
static void allow_for_serial(const double r[2], double rows, double segments,
                             struct tvseg_noise_summary *noise)
{
    double serial = r[0] + (1 + 3 * fmax(r[0], 0)) * (segments + fmin(segments - 1, 4)) / rows;
    if (!(r[0] + segments / rows > SERIAL_SIGNIFICANCE / sqrt(rows)))
        return;
    noise->serial = fmin(r[0] + segments / rows, 1);
    double plain = long_run_of(r[0], rows), rise = serial + sqrt((1 - r[0] * r[0]) / rows) - r[0];
    noise->long_run =
        fmin(long_run_of(r[0] + rise, rows), fmax(plain, 1) * (1 + STEEPEST * rise / (1 - r[0])));
    double limit = (r[0] - r[1]) / (1 - r[0]) + 3 / sqrt(rows);
    if (limit < serial && limit < 1)
        noise->long_run =
            fmax(fmin(noise->long_run, (1 - r[0]) / (1 - limit) * long_run_of(limit, rows)), 1);
}

struct tvseg_noise_summary tvseg_residuals_summary(const struct tvseg_residuals *residuals,
                                                   size_t column)
{
    double rows = 0, segments = 0, squares = 0, scatter = 0, lagged[2] = {0};
    for (size_t k = 0; k < residuals->segments; k++) {
        const struct tvseg_residual_sums *sums = &residuals->sums[k * residuals->columns + column];
        double unit = unit_of(residuals, k, column);
        if (!(unit > 0))
            continue;
        rows += sums->count;
        segments++;
        squares += sums->squares / unit;
        scatter += (sums->fourths - sums->squares * sums->squares / sums->count) / unit / unit;
        lagged[0] += sums->lagged[0] / unit;
        lagged[1] += sums->lagged[1] / unit;
    }
    double freedom = rows - segments * (double)residuals->design->regressors;
    struct tvseg_noise_summary noise = {.freedom = freedom, .long_run = 1};
    if (squares > 0) {
        noise.variance = squares / freedom;
        double scale = residuals->family->spread == TVSEG_SPREAD_FIXED
                           ? squares / rows + tvseg_variance_floor(residuals->design, column)
                           : 1;
        noise.tails = scatter / rows / 2 / scale / scale;
        /* Less its standard error in Gaussian noise, √(24/n). */
        noise.kurtosis = fmax(2 * (noise.tails - 1) - sqrt(24 / rows), 0);
        allow_for_serial((double[]){lagged[0] / squares, lagged[1] / squares}, rows, segments,
                         &noise);
    }
    return noise;
}
