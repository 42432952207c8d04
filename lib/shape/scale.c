#include "shape/scale.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/dense.h"

/* Two lags take out one resonance, and a third the level.  More would begin to take out the
 * shape. */
enum { LAGS = 3 };

/* Added to each variance, so that a column without noise has a solution. */
static const double RIDGE = 1e-6;

/* Least squares on the sums of products, which unlike Yule and Walker's equations find the narrow
 * resonance of a short series.  Coefficient i is for the point LAGS − i earlier. */
static void fit_autoregression(size_t points, const float *x, double *coefficient)
{
    double products[LAGS + 1][LAGS + 1] = {{0}}, gram[LAGS * LAGS];
    for (size_t t = 0; t + LAGS < points; t++)
        for (size_t lag = 0; lag <= LAGS; lag++)
            products[lag][0] += (double)x[t] * x[t + lag];
    for (size_t i = 1; i <= LAGS; i++)
        for (size_t j = 1; j <= i; j++)
            products[i][j] = products[i - 1][j - 1] - (double)x[i - 1] * x[j - 1] +
                             (double)x[points - LAGS + i - 1] * x[points - LAGS + j - 1];
    for (size_t i = 0; i < LAGS; i++) {
        memcpy(gram + i * LAGS, products[i], LAGS * sizeof(double));
        gram[i * LAGS + i] += RIDGE * (double)points;
        coefficient[i] = products[LAGS][i];
    }
    if (tvseg_cholesky(LAGS, gram))
        tvseg_cholesky_solve(LAGS, gram, 1, coefficient);
}

static void divide(size_t points, float *x, double unit)
{
    float factor = unit > 0 ? (float)(1 / unit) : 0;
    for (size_t t = 0; t < points; t++)
        x[t] *= factor;
}

/* Each residual is stored in the middle of the points that it comes from, so that a change is not
 * shifted. */
static void whiten(size_t points, const float *x, float *innovation)
{
    if (points <= LAGS)
        return;
    double coefficient[LAGS], squares = 0;
    fit_autoregression(points, x, coefficient);
    for (size_t t = 0; t + LAGS < points; t++) {
        double residual =
            x[t + LAGS] - tvseg_dot(LAGS, coefficient, (double[]){x[t], x[t + 1], x[t + 2]});
        innovation[t + LAGS / 2] = (float)residual;
        squares += residual * residual;
    }
    divide(points, innovation, sqrt(squares / (double)points));
}

static void take_details(size_t points, const float *x, size_t half, float *detail)
{
    if (points < 2 * half)
        return;
    size_t count = points - 2 * half + 1;
    for (size_t i = 0; i < half; i++)
        for (size_t t = 0; t < count; t++)
            detail[t] += x[t + i] - x[t + half + i];
    double sum = 0;
    for (size_t t = 0; t < count; t++) {
        detail[t] = fabsf(detail[t]);
        sum += detail[t];
    }
    divide(count, detail, sum / (double)count);
}

/* Sets the innovations and the scale's own octaves from its means. */
static void derive(struct tvseg_scale *scale)
{
    size_t points = scale->points, size = points * scale->columns;
    scale->innovation = tvseg_alloc(size, sizeof(float));
    for (size_t at = 0; at < size; at += points)
        whiten(points, scale->mean + at, scale->innovation + at);
    for (size_t k = 0; k < TVSEG_OWN_OCTAVES; k++) {
        float *detail = scale->octave[scale->finer + k] = tvseg_alloc(size, sizeof(float));
        for (size_t at = 0; at < size; at += points)
            take_details(points, scale->mean + at, (size_t)1 << k, detail + at);
    }
}

void tvseg_scale_create(struct tvseg_scale *scale, const struct tvseg_waveform *signal)
{
    size_t size = signal->rows * signal->columns;
    *scale = (struct tvseg_scale){.step = 1, .points = signal->rows, .columns = signal->columns};
    scale->mean = memcpy(tvseg_alloc(size, sizeof(float)), signal->values, size * sizeof(float));
    derive(scale);
}

static float *halved(const struct tvseg_scale *scale, const float *x)
{
    size_t points = scale->points / 2;
    float *half = tvseg_alloc(points * scale->columns, sizeof *half);
    for (size_t j = 0; j < scale->columns; j++, x += scale->points)
        for (size_t t = 0; t < points; t++)
            half[j * points + t] = (x[2 * t] + x[2 * t + 1]) / 2;
    return half;
}

void tvseg_scale_coarsen(struct tvseg_scale *scale)
{
    struct tvseg_scale next = {.step = 2 * scale->step,
                               .points = scale->points / 2,
                               .columns = scale->columns,
                               .mean = halved(scale, scale->mean)};
    for (size_t k = scale->finer == TVSEG_FINER_OCTAVES; k <= scale->finer; k++)
        next.octave[next.finer++] = halved(scale, scale->octave[k]);
    tvseg_scale_free(scale);
    *scale = next;
    derive(scale);
}

void tvseg_scale_free(struct tvseg_scale *scale)
{
    free(scale->mean);
    free(scale->innovation);
    for (size_t k = 0; k < scale->finer + TVSEG_OWN_OCTAVES; k++)
        free(scale->octave[k]);
}
