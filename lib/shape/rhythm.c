/* Let r(k) be the autocorrelation of a series' differences.  From lag k to the next, its variogram
 * grows in proportion to 1 + 2 (r(1) + … + r(k)).  Under any mix of steps, random walks and AR(1)
 * noise with φ ≥ 0, also as means of blocks, the variogram never falls, and r(1) is at most 1/4.  A
 * wave breaks one of these bounds: it returns, so that its variogram falls, or it is smooth, so
 * that r(1) is higher.
 *
 * Both are tested on the means of 1, 2, 4 … rows, in a few excerpts: in each, since only one regime
 * may have a rhythm, and in all together. */
#include "shape/rhythm.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "shape/blocks.h"

/* At some scale, half of any period is no more than so many lags. */
enum { LAGS = 6 };

enum { FEWEST_POINTS = 32, MOST_EXCERPTS = 8, SHORTEST_EXCERPT = 256, LONGEST_EXCERPT = 1024 };

/* Of more columns, so many are looked at, evenly spaced. */
enum { MOST_COLUMNS = 16 };

/* Differences are clipped at so many times their mean size, or a step or a spike would decide. */
static const float CLIP = 2;

/* The limit of r(1) for the means of long blocks of a random walk. */
static const double WALK_CORRELATION = 0.25;

/* A sign must pass its bound by so many standard errors and this margin, which clipping needs.  In
 * simulations fewer than 1 % of AR(1) series and random walks then pass. */
static const double FALL_ERRORS = 3.5, SMOOTHNESS_ERRORS = 2, MARGIN = 0.03;

/* Once a series is known to be smooth, this many standard errors are enough to show that it
 * returns, or that its residuals are smooth too. */
static const double LIKELY_ERRORS = 0.5;

/* White noise has r(1) = −1/2, and a wave of four points or more has r(1) ≥ 0.  Below this, a fall
 * must be deeper by so many times the shortfall for the rhythm to be clear. */
static const double NOISY_CORRELATION = -0.2, DEEPER = 2;

/* The step close to a change is measured on the nearest eighth of each segment. */
enum { CLOSE_PART = 8 };

enum { LANES = 4 };

/* Sums over columns, or over excerpts too. */
struct evidence {
    double terms;
    double correlation[LAGS];
    double points; /* the effective number, which is small if a few differences hold the variance */
};

/* The most, in standard errors, by which any scale and excerpt passes each bound; or 0. */
struct signs {
    double smoothness, fall, clear_fall;
    double overall_fall; /* by all the excerpts of a scale together */
};

/* Writes the centred and clipped differences of count + 1 points.  Missing ones become 0. */
TVSEG_KERNEL static void clip_differences(size_t count, const float *restrict x, float *restrict d)
{
    for (size_t i = 0; i < count; i++) {
        float step = x[i + 1] - x[i];
        d[i] = isnan(step) ? 0 : step;
    }
    float mean = tvseg_float_mean(count, d), size[LONGEST_EXCERPT];
    for (size_t i = 0; i < count; i++)
        size[i] = fabsf(d[i] - mean);
    float most = CLIP * tvseg_float_mean(count, size), per_most = most > 0 ? 1 / most : 0;
    for (size_t i = 0; i < count; i++) {
        float step = (d[i] - mean) * per_most;
        step = step < 1 ? step : 1;
        d[i] = step > -1 ? step : -1;
    }
    mean = tvseg_float_mean(count, d);
    for (size_t i = 0; i < count; i++)
        d[i] -= mean;
}

static void add_excerpt(size_t count, const float *x, struct evidence *evidence)
{
    if (count <= LAGS)
        return;
    float d[LONGEST_EXCERPT];
    clip_differences(count, x, d);
    double squares = tvseg_float_dot(count, d, d);
    if (!(squares > 0))
        return;
    for (size_t lag = 1; lag <= LAGS; lag++)
        evidence->correlation[lag - 1] += tvseg_float_dot(count - lag, d, d + lag) / squares;
    for (size_t i = 0; i < count; i++)
        d[i] *= d[i];
    evidence->points += squares * squares / tvseg_float_dot(count, d, d);
    evidence->terms++;
}

/* Updates the signs, and returns the variogram's fall in standard errors.  Columns may well move
 * together, so only separate excerpts add to the points. */
static double read_evidence(const struct evidence *evidence, size_t excerpts, struct signs *signs)
{
    if (evidence->terms == 0)
        return 0;
    double error = 1 / sqrt((double)excerpts * evidence->points / evidence->terms + 1);
    double first = evidence->correlation[0] / evidence->terms, growth = 1 + 2 * first,
           fall = -INFINITY;
    for (size_t k = 1; k < LAGS; k++) {
        growth += 2 * evidence->correlation[k] / evidence->terms;
        fall = tvseg_max(fall, -growth - MARGIN);
    }
    signs->smoothness = tvseg_max(signs->smoothness, (first - WALK_CORRELATION - MARGIN) / error);
    signs->fall = tvseg_max(signs->fall, fall / error);
    signs->clear_fall =
        tvseg_max(signs->clear_fall, (fall - DEEPER * fdim(NOISY_CORRELATION, first)) / error);
    return fall / error;
}

/* Each column has `points` of the means, and the next begins `stride` later. */
static void read_scale(const float *means, size_t points, size_t columns, size_t stride,
                       struct signs *signs)
{
    size_t excerpts = tvseg_fewer(tvseg_more((points - 1) / SHORTEST_EXCERPT, 1), MOST_EXCERPTS);
    size_t spacing = (points - 1) / excerpts;
    struct evidence all = {0};
    for (size_t i = 0; i < excerpts; i++) {
        struct evidence one = {0};
        for (size_t j = 0; j < columns; j++)
            add_excerpt(tvseg_fewer(spacing, LONGEST_EXCERPT), means + j * stride + i * spacing,
                        &one);
        read_evidence(&one, 1, signs);
        all.terms += one.terms;
        all.points += one.points;
        for (size_t k = 0; k < LAGS; k++)
            all.correlation[k] += one.correlation[k];
    }
    double fall = read_evidence(&all, excerpts, signs);
    signs->overall_fall = tvseg_max(signs->overall_fall, fall);
}

/* The mean of two points, or the one that is present. */
TVSEG_KERNEL static void halve_points(size_t halves, const float *restrict x, float *restrict half)
{
    for (size_t i = 0; i < halves; i++) {
        float a = x[2 * i], b = x[2 * i + 1];
        half[i] = ((isnan(a) ? b : a) + (isnan(b) ? a : b)) / 2;
    }
}

/* Columns of rows, each with room for half as many points after it. */
struct sketch {
    size_t rows, columns, stride;
    float *values;
};

static struct sketch sketch_of(const struct tvseg_design *design)
{
    size_t rows = design->rows, columns = tvseg_fewer(design->responses, MOST_COLUMNS);
    struct sketch sketch = {rows, columns, rows + rows / 2, NULL};
    sketch.values = tvseg_resize(NULL, columns * sketch.stride, sizeof(float));
    for (size_t j = 0; j < columns; j++) {
        const double *y = design->y + j * design->responses / columns;
        size_t first = 0;
        while (first + 1 < rows && isnan(y[first * design->responses]))
            first++;
        /* Unstandardised values may have an offset that single precision could not bear. */
        double offset = y[first * design->responses];
        for (size_t t = 0; t < rows; t++)
            sketch.values[j * sketch.stride + t] = (float)(y[t * design->responses] - offset);
    }
    return sketch;
}

/* Overwrites the sketch, whose two parts take turns to hold the means. */
static struct signs signs_of(struct sketch sketch)
{
    float *means = sketch.values, *next = means + sketch.rows;
    struct signs signs = {0};
    for (size_t points = sketch.rows; points >= FEWEST_POINTS; points /= 2) {
        read_scale(means, points, sketch.columns, sketch.stride, &signs);
        for (size_t j = 0; j < sketch.columns; j++)
            halve_points(points / 2, means + j * sketch.stride, next + j * sketch.stride);
        float *last = means;
        means = next;
        next = last;
    }
    return signs;
}

struct tvseg_rhythm tvseg_rhythm_of(const struct tvseg_design *design)
{
    struct sketch sketch = sketch_of(design);
    struct signs signs = signs_of(sketch);
    free(sketch.values);
    bool smooth = signs.smoothness > SMOOTHNESS_ERRORS;
    return (struct tvseg_rhythm){.smooth = smooth,
                                 .returns = signs.fall > FALL_ERRORS ||
                                            (smooth && signs.overall_fall > LIKELY_ERRORS),
                                 .clear = smooth || signs.clear_fall > FALL_ERRORS};
}

/* Over the values that are present, with the time from the middle, and the values less `level`. */
struct sums {
    double count, values, sizes, squares, products, times;
};

TVSEG_KERNEL static struct sums sum_stretch(const float *x, size_t count, double level)
{
    double present[LANES] = {0}, values[LANES] = {0}, sizes[LANES] = {0}, squares[LANES] = {0},
           products[LANES] = {0}, times[LANES] = {0}, first = -(double)(count - 1) / 2;
    for (size_t t = 0; t < count; t += LANES, first += LANES) {
        float chunk[LANES] = {NAN, NAN, NAN, NAN};
        if (t + LANES <= count)
            memcpy(chunk, x + t, sizeof chunk);
        else
            memcpy(chunk, x + t, (count - t) * sizeof *x);
#pragma GCC unroll 1
        for (int lane = 0; lane < LANES; lane++) {
            double value = chunk[lane] - level, there = isnan(value) ? 0 : 1,
                   time = there * (first + lane);
            value = isnan(value) ? 0 : value;
            present[lane] += there;
            values[lane] += value;
            sizes[lane] += fabs(value);
            squares[lane] += value * value;
            products[lane] += time * value;
            times[lane] += time * time;
        }
    }
    return (struct sums){tvseg_sum(LANES, present),  tvseg_sum(LANES, values),
                         tvseg_sum(LANES, sizes),    tvseg_sum(LANES, squares),
                         tvseg_sum(LANES, products), tvseg_sum(LANES, times)};
}

/* Of the values that are present; NaN if none is. */
static double mean_of(const float *x, size_t count)
{
    double mean = tvseg_float_mean(count, x);
    if (!isnan(mean))
        return mean;
    struct sums sums = sum_stretch(x, count, 0);
    return sums.count > 0 ? sums.values / sums.count : NAN;
}

/* The line passes through the mean halfway, which is least squares if no value is missing. */
TVSEG_KERNEL static void subtract_line(float *x, size_t count, double mean, struct sums sums)
{
    double slope = sums.times > 0 ? sums.products / sums.times : 0;
    for (size_t done = 0; done < count; done += LONGEST_EXCERPT) {
        float level = (float)(mean + slope * ((double)done - (double)(count - 1) / 2));
        for (int t = 0; t < (int)tvseg_fewer(count - done, LONGEST_EXCERPT); t++)
            x[done + (size_t)t] -= level + (float)slope * (float)t;
    }
}

/* Adds `share` of one column's numbers, and leaves its residuals in place of its values. */
static void account_for(float *x, size_t rows, const struct tvseg_partition *partition,
                        double share, struct tvseg_account *account)
{
    struct sums whole = sum_stretch(x, rows, mean_of(x, rows));
    double sizes = 0, steps = 0, close_steps = 0, last_mean = NAN, last_edge = NAN;
    for (size_t k = 0; k < partition->count; k++) {
        size_t length = partition->ends[k] - tvseg_partition_start(partition, k);
        size_t close = tvseg_parts(length, CLOSE_PART);
        double mean = mean_of(x, length), close_step = mean_of(x, close) - last_edge;
        if (!isnan(close_step)) {
            steps += (mean - last_mean) * (mean - last_mean);
            close_steps += close_step * close_step;
        }
        last_mean = mean;
        last_edge = mean_of(x + length - close, close);
        struct sums sums = sum_stretch(x, length, mean);
        sizes += sums.sizes;
        subtract_line(x, length, mean, sums);
        x += length;
    }
    bool varies = whole.squares > 0;
    account->trend +=
        varies ? share * whole.products * whole.products / (whole.times * whole.squares) : 0;
    account->left += share * (varies ? sizes / whole.sizes : 1);
    account->abruptness += steps > 0 ? share * sqrt(close_steps / steps) : 0;
}

struct tvseg_account tvseg_account_of(const struct tvseg_design *design,
                                      const struct tvseg_partition *partition)
{
    struct sketch sketch = sketch_of(design);
    struct tvseg_account account = {0};
    for (size_t j = 0; j < sketch.columns; j++)
        account_for(sketch.values + j * sketch.stride, sketch.rows, partition,
                    1 / (double)sketch.columns, &account);
    struct signs signs = signs_of(sketch);
    account.rhythm_left = signs.smoothness > LIKELY_ERRORS || signs.fall > FALL_ERRORS;
    free(sketch.values);
    return account;
}
