/* Let r(k) be the autocorrelation of a series' differences.  Its variogram grows from lag k to k +
 * 1 in proportion to 1 + 2 (r(1) + … + r(k)).  Under any mix of steps, random walks and AR(1) noise
 * with φ ≥ 0, also as means of blocks, the variogram never falls, and r(1) is at most 1/4.  A wave
 * returns, so its variogram falls; or it is smooth, and its differences run together.
 *
 * Both are tested on the means of 1, 2, 4 … rows, in a few excerpts: in each, since only one regime
 * may have a rhythm, and in all together. */
#include "shape/rhythm.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/order.h"
#include "shape/blocks.h"

/* At some scale, half of any period is no more than so many lags. */
enum { LAGS = 6 };

enum { FEWEST_POINTS = 32, MOST_EXCERPTS = 8, SHORTEST_EXCERPT = 256, LONGEST_EXCERPT = 1024 };

/* Of more columns, so many are looked at, evenly spaced. */
enum { MOST_COLUMNS = 16 };

/* Differences are clipped at so many times their mean size, or a step or a spike would decide. */
static const float CLIP = 2;

static const double WALK_CORRELATION = 0.25;

/* A sign must pass its bound by so many standard errors and this margin, which clipping needs.  In
 * simulations fewer than 1 % of AR(1) series and random walks then pass. */
static const double FALL_ERRORS = 3.5, SMOOTHNESS_ERRORS = 2, MARGIN = 0.03;

/* White noise has r(1) = −1/2, and a wave of four points or more has r(1) ≥ 0.  Below this, a fall
 * must be deeper by so many times the shortfall for the rhythm to be clear. */
static const double NOISY_CORRELATION = -0.2, DEEPER = 2;

/* A series that is this much a straight line, by variance, is a trend with a season on it. */
static const double TREND_SHARE = 0.4;

/* Levels that leave less than this share of the absolute deviations leave only a ripple. */
static const double RIPPLE_SHARE = 0.15;

/* Sums over columns, or over excerpts too. */
struct evidence {
    double terms;
    double correlation[LAGS];
    double points; /* the effective number, which is small if a few differences hold the variance */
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

/* Columns may well move together, so only separate excerpts add to the points. */
static enum tvseg_rhythm rhythm_shown(const struct evidence *evidence, size_t excerpts)
{
    if (evidence->terms == 0)
        return TVSEG_RHYTHM_NONE;
    double error = 1 / sqrt((double)excerpts * evidence->points / evidence->terms + 1);
    double first = evidence->correlation[0] / evidence->terms, growth = 1 + 2 * first,
           fall = -INFINITY;
    for (size_t k = 1; k < LAGS; k++) {
        growth += 2 * evidence->correlation[k] / evidence->terms;
        fall = tvseg_max(fall, -growth - FALL_ERRORS * error - MARGIN);
    }
    if (first > WALK_CORRELATION + SMOOTHNESS_ERRORS * error + MARGIN ||
        fall > DEEPER * fdim(NOISY_CORRELATION, first))
        return TVSEG_RHYTHM_CLEAR;
    return fall > 0 ? TVSEG_RHYTHM_FAINT : TVSEG_RHYTHM_NONE;
}

static enum tvseg_rhythm clearer(enum tvseg_rhythm a, enum tvseg_rhythm b)
{
    return a > b ? a : b;
}

/* Each column has `points` of the means, and the next begins `stride` later. */
static enum tvseg_rhythm rhythm_at_scale(const float *means, size_t points, size_t columns,
                                         size_t stride)
{
    size_t excerpts = tvseg_fewer(tvseg_more((points - 1) / SHORTEST_EXCERPT, 1), MOST_EXCERPTS);
    size_t spacing = (points - 1) / excerpts;
    struct evidence all = {0};
    enum tvseg_rhythm rhythm = TVSEG_RHYTHM_NONE;
    for (size_t i = 0; i < excerpts; i++) {
        struct evidence one = {0};
        for (size_t j = 0; j < columns; j++)
            add_excerpt(tvseg_fewer(spacing, LONGEST_EXCERPT), means + j * stride + i * spacing,
                        &one);
        rhythm = clearer(rhythm, rhythm_shown(&one, 1));
        all.terms += one.terms;
        all.points += one.points;
        for (size_t k = 0; k < LAGS; k++)
            all.correlation[k] += one.correlation[k];
    }
    return clearer(rhythm, rhythm_shown(&all, excerpts));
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
static enum tvseg_rhythm rhythm_of_sketch(struct sketch sketch)
{
    float *means = sketch.values, *next = means + sketch.rows;
    enum tvseg_rhythm rhythm = TVSEG_RHYTHM_NONE;
    for (size_t points = sketch.rows; points >= FEWEST_POINTS && rhythm != TVSEG_RHYTHM_CLEAR;
         points /= 2) {
        rhythm = clearer(rhythm, rhythm_at_scale(means, points, sketch.columns, sketch.stride));
        for (size_t j = 0; j < sketch.columns; j++)
            halve_points(points / 2, means + j * sketch.stride, next + j * sketch.stride);
        float *last = means;
        means = next;
        next = last;
    }
    return rhythm;
}

enum tvseg_rhythm tvseg_rhythm_of(const struct tvseg_design *design)
{
    struct sketch sketch = sketch_of(design);
    enum tvseg_rhythm found = rhythm_of_sketch(sketch);
    free(sketch.values);
    return found;
}

/* Takes their mean off the values, and returns the sum of their sizes then. */
static double centre(size_t rows, float *x)
{
    double sum = 0, present = 0, sizes = 0;
    for (size_t t = 0; t < rows; t++) {
        sum += isnan(x[t]) ? 0 : x[t];
        present += !isnan(x[t]);
    }
    for (size_t t = 0; t < rows && present > 0; t++) {
        x[t] -= (float)(sum / present);
        sizes += isnan(x[t]) ? 0 : fabsf(x[t]);
    }
    return sizes;
}

/* The squared correlation of centred values with the row. */
static double share_of_line(size_t rows, const float *x)
{
    double products = 0, squares = 0, times = 0;
    for (size_t t = 0; t < rows; t++) {
        double time = (double)t - (double)(rows - 1) / 2, value = isnan(x[t]) ? 0 : x[t];
        products += time * value;
        squares += value * value;
        times += time * time;
    }
    return squares > 0 ? products * products / (squares * times) : 0;
}

enum tvseg_rhythm tvseg_rhythm_beside(const struct tvseg_design *design,
                                      const struct tvseg_partition *levels, double *left)
{
    struct sketch sketch = sketch_of(design);
    double trend = 0;
    *left = 0;
    for (size_t j = 0; j < sketch.columns; j++) {
        float *x = sketch.values + j * sketch.stride;
        double whole = centre(sketch.rows, x);
        trend += share_of_line(sketch.rows, x) / (double)sketch.columns;
        for (size_t k = 0; k < levels->count && whole > 0; k++) {
            size_t start = tvseg_partition_start(levels, k);
            *left += centre(levels->ends[k] - start, x + start) / whole / (double)sketch.columns;
        }
    }
    bool matters = trend<TREND_SHARE && * left> RIPPLE_SHARE;
    enum tvseg_rhythm found = matters ? rhythm_of_sketch(sketch) : TVSEG_RHYTHM_NONE;
    free(sketch.values);
    return found;
}
