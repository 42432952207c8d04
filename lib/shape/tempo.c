/* Playing a series slower stretches its variogram, γ(ℓ) = the mean of (x[t + ℓ] − x[t])².  So the
 * tempo of one stretch against another is the factor on ℓ that brings their variograms closest. */
#include "shape/tempo.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "shape/blocks.h"

/* Rows are averaged until a stroke has at most so many points; the lags span about three cycles. */
enum { STROKE_POINTS = 4, MOST_LAGS = 40, FEWEST_LAGS = 6 };

/* The log of the factor is sought in so many steps of this size either way: up to 1.5. */
enum { STEPS = 40 };
static const double STEP = 0.01;

/* The tempo explains a difference if it leaves less than this share of it. */
static const double UNEXPLAINED = 0.35;

/* The tempo of each side is also taken in so many parts.  The halves of a steady drift differ by
 * 3.6 standard deviations of those, so a change must differ by more. */
enum { PARTS = 4 };
static const double CLEAR_STEP = 7;

/* Stretches of one wave also differ in their mix of tempos.  If both sides have this many points,
 * enough to measure their wandering well, the mismatch that it would cause is allowed for too. */
enum { AMPLE_POINTS = 2000 };

/* No tempo alters the skewness of the values or of their slopes, and noise hardly moves it by so
 * much. */
static const double CLEAR_SKEWNESS = 0.5;

struct variogram {
    double at[MOST_LAGS + 1];
};

static struct variogram variogram_of(const struct tvseg_waveform *signal, size_t start, size_t end,
                                     size_t size, size_t lags)
{
    struct variogram variogram = {{0}};
    size_t count = (end - start) / size;
    float *x = tvseg_resize(NULL, count, sizeof *x);
    for (size_t j = 0; j < signal->columns; j++) {
        tvseg_block_means(signal->values + j * signal->rows + start, count, size, x);
        for (size_t lag = 1; lag <= lags; lag++)
            variogram.at[lag] +=
                tvseg_float_distance(count - lag, x, x + lag) / (double)(count - lag);
    }
    free(x);
    return variogram;
}

static double interpolate(const struct variogram *variogram, double lag)
{
    int below = (int)lag;
    return variogram->at[below] + (lag - below) * (variogram->at[below + 1] - variogram->at[below]);
}

static double mismatch(const struct variogram *a, const struct variogram *b, size_t lags,
                       double log_factor)
{
    double each = exp(log_factor / 2), sum = 0;
    for (int lag = 2; lag < 4 * (int)lags / 5; lag++) {
        double difference = interpolate(a, lag * each) - interpolate(b, lag / each);
        sum += difference * difference;
    }
    return sum;
}

static double best_log_factor(const struct variogram *a, const struct variogram *b, size_t lags)
{
    double best = 0, least = INFINITY;
    for (int step = -STEPS; step <= STEPS; step++) {
        double sum = mismatch(a, b, lags, step * STEP);
        best = sum < least ? step * STEP : best;
        least = tvseg_min(least, sum);
    }
    return best;
}

/* The variance of the log tempo among a side's parts; 0 if they are too short to tell. */
static double wandering(const struct tvseg_waveform *signal, size_t start, size_t end, size_t size,
                        size_t lags, const struct variogram *whole)
{
    size_t length = (end - start) / PARTS;
    lags = tvseg_fewer(lags, length / size / 2);
    double squares = 0;
    for (size_t k = 0; k < PARTS && lags >= FEWEST_LAGS; k++, start += length) {
        struct variogram part = variogram_of(signal, start, start + length, size, lags);
        squares += pow(best_log_factor(&part, whole, lags), 2);
    }
    return squares / PARTS;
}

/* GSL's takes three passes in long double, which would be a tenth of the whole method. */
static double skewness_of(size_t count, const float *x)
{
    double mean = tvseg_float_mean(count, x), squares = 0, cubes = 0;
    for (size_t t = 0; t < count; t++) {
        double deviation = x[t] - mean;
        squares += deviation * deviation;
        cubes += deviation * deviation * deviation;
    }
    return cubes / squares / sqrt(squares / (double)count);
}

struct skewness {
    double values, slopes;
};

/* Of the means of blocks of `size` rows. */
static struct skewness skewness_in(const float *x, size_t rows, size_t size)
{
    size_t count = rows / size;
    float *means = tvseg_resize(NULL, count, sizeof *means);
    tvseg_block_means(x, count, size, means);
    struct skewness skewness = {.values = skewness_of(count, means)};
    for (size_t t = 0; t + 1 < count; t++)
        means[t] = means[t + 1] - means[t];
    skewness.slopes = skewness_of(count - 1, means);
    free(means);
    return skewness;
}

static bool skewness_differs(const struct tvseg_waveform *signal, size_t start, size_t row,
                             size_t end, size_t size)
{
    double squares = 0;
    for (size_t j = 0; j < signal->columns; j++) {
        const float *x = signal->values + j * signal->rows;
        struct skewness before = skewness_in(x + start, row - start, size);
        struct skewness after = skewness_in(x + row, end - row, size);
        squares += pow(before.values - after.values, 2) + pow(before.slopes - after.slopes, 2);
    }
    return squares > (double)signal->columns * CLEAR_SKEWNESS * CLEAR_SKEWNESS;
}

bool tvseg_tempo_wanders(const struct tvseg_waveform *signal, size_t start, size_t row, size_t end)
{
    size_t size = tvseg_parts(tvseg_stroke_length(signal, start, end), STROKE_POINTS);
    size_t lags = tvseg_fewer(MOST_LAGS, tvseg_fewer(row - start, end - row) / size / 2);
    if (lags < FEWEST_LAGS)
        return false;
    struct variogram before = variogram_of(signal, start, row, size, lags);
    struct variogram after = variogram_of(signal, row, end, size, lags);
    double step = best_log_factor(&before, &after, lags);
    double deviation = sqrt(tvseg_max(wandering(signal, start, row, size, lags, &before),
                                      wandering(signal, row, end, size, lags, &after)));
    double allowed = UNEXPLAINED * mismatch(&before, &after, lags, 0);
    if (tvseg_fewer(row - start, end - row) / size >= AMPLE_POINTS)
        allowed += mismatch(&before, &before, lags, deviation);
    return mismatch(&before, &after, lags, step) < allowed && fabs(step) < CLEAR_STEP * deviation &&
           !skewness_differs(signal, start, row, end, size);
}
