#include "model/kernel.h"

#include <stdlib.h>

#include "numeric/column_summary.h"
#include "numeric/dense.h"
#include "numeric/vector.h"

/* In radians for each standard deviation of the noise.  The lowest responds to a far level or a
 * tail, and the highest to a dip between two near modes.  No shift of level is a whole period of
 * them all, so none goes unseen. */
static const double FREQUENCIES[] = {0.03, 0.25, 1.1, 2.3};
enum { FREQUENCY_COUNT = sizeof FREQUENCIES / sizeof *FREQUENCIES, FEATURES = 2 * FREQUENCY_COUNT };

/* The frequency for the sum of two neighbouring responses, which responds to their correlation. */
static const double JOINT_FREQUENCY = 0.8;

/* Added to the variances of each cosine and sine, as a share of their sum, so that whitening
 * doesn't magnify tiny differences between features. */
static const double RIDGE = 0.02;

static void fill_pair(size_t rows, const double *values, double frequency, size_t width, double *y)
{
    for (size_t row = 0; row < rows; row++) {
        y[row * width] = cos(frequency * values[row]);
        y[row * width + 1] = sin(frequency * values[row]);
    }
}

/* Makes one response's features uncorrelated, with a noise of about 1, as their steps from row to
 * row show it.  Each of them would otherwise repeat much of the others' evidence. */
static void whiten(size_t rows, size_t width, double *y)
{
    double lower[FEATURES * FEATURES] = {0}, count = 0;
    const double *before = NULL;
    for (const double *row = y; row < y + rows * width; row += width) {
        if (isnan(row[0]))
            continue;
        for (size_t i = 0; before && i < FEATURES; i++)
            for (size_t k = 0; k <= i; k++)
                lower[i * FEATURES + k] += (row[i] - before[i]) * (row[k] - before[k]) / 2;
        before = row;
        count++;
    }
    tvseg_scale((size_t)FEATURES * FEATURES, 1 / count, lower);
    for (size_t i = 0; i < FEATURES; i += 2) {
        double *cosine = &lower[i * (FEATURES + 1)], *sine = cosine + FEATURES + 1;
        double ridge = RIDGE * (*cosine + *sine);
        *cosine += ridge;
        *sine += ridge;
    }
    if (!tvseg_cholesky(FEATURES, lower))
        return;
    for (size_t row = 0; row < rows; row++)
        tvseg_lower_solve(FEATURES, lower, 1, y + row * width);
}

struct tvseg_design tvseg_design_features(const struct tvseg_design *design,
                                          struct tvseg_pool *pool)
{
    size_t rows = design->rows, p = design->responses, width = 2 * (p * FREQUENCY_COUNT + p - 1);
    double *y = tvseg_pool_doubles(pool, rows * width), *next = y;
    double *values = tvseg_alloc(2 * rows, sizeof *values), *sums = values + rows;
    for (size_t j = 0; j < p; j++) {
        for (size_t row = 0; row < rows; row++) {
            sums[row] = values[row];
            values[row] = tvseg_design_y(design, row)[j];
        }
        double noise = tvseg_noise_scale(values, rows);
        for (size_t row = 0; row < rows; row++)
            sums[row] += values[row] /= noise;
        for (size_t i = 0; i < FREQUENCY_COUNT; i++, next += 2)
            fill_pair(rows, values, FREQUENCIES[i], width, next);
        whiten(rows, width, next - FEATURES);
        if (j > 0) {
            fill_pair(rows, sums, JOINT_FREQUENCY, width, next);
            next += 2;
        }
    }
    free(values);
    struct tvseg_design features = *design;
    features.responses = width;
    features.y = y;
    features.variance_floor = tvseg_pool_doubles(pool, width);
    features.noise_scale = NULL;
    return features;
}
