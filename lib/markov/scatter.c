#include "markov/scatter.h"

#include <stdlib.h>
#include <string.h>

#include "numeric/dense.h"

enum { BATCH_ROWS = 256 }; /* multiplied at once, within the cache */

/* Columns that repeat each other keep this share of their variance apart, which is far above
 * rounding and far below any noise that is measured. */
static const double RIDGE = 1e-10;

/* A column that is stuck in one state keeps a deviation of 10⁻⁸ of its overall one. */
static const double LEAST_VARIANCE = 1e-16;

struct tvseg_scatter tvseg_scatter_create(size_t width, struct tvseg_pool *pool)
{
    return (struct tvseg_scatter){.mean = tvseg_pool_doubles(pool, width),
                                  .products = tvseg_pool_doubles(pool, width * width)};
}

void tvseg_scatter_measure(const struct tvseg_training *training, size_t state,
                           const double *weights, struct tvseg_scatter *scatter)
{
    size_t width = training->width, rows = training->first[state + 1] - training->first[state];
    const double *z = training->z + training->first[state] * width;
    scatter->weight = 0;
    memset(scatter->mean, 0, width * sizeof(double));
    for (size_t t = 0; t < rows; t++) {
        scatter->weight += weights[t];
        tvseg_add_scaled(width, weights[t], z + t * width, scatter->mean);
    }
    tvseg_scale(width, 1 / scatter->weight, scatter->mean);

    memset(scatter->products, 0, width * width * sizeof(double));
    double *batch = tvseg_alloc(BATCH_ROWS * width, sizeof *batch);
    for (size_t t = 0, held = 0; t < rows; t++) {
        double root = sqrt(weights[t]);
        for (size_t i = 0; i < width; i++)
            batch[held * width + i] = root * (z[t * width + i] - scatter->mean[i]);
        if (++held == BATCH_ROWS || t + 1 == rows) {
            tvseg_multiply_add(TVSEG_AT_B, width, width, held, 1, batch, batch, scatter->products);
            held = 0;
        }
    }
    free(batch);
}

void tvseg_scatter_shrink(const struct tvseg_scatter *scatter, const double *pooled, size_t width,
                          double strength, size_t size, double *covariance)
{
    double rows = fmax(scatter->weight - 1, scatter->weight / 2) + strength;
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++)
            covariance[i * size + j] =
                (scatter->products[i * width + j] + strength * pooled[i * width + j]) / rows;
        covariance[i * size + i] += RIDGE * covariance[i * size + i] + LEAST_VARIANCE;
    }
}
