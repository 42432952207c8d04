/* Steps, slopes and drift all fill a series' autocorrelation, but leave that of its differences
 * nearly empty.  A cycle shows in differences only if they span a fair part of it, so they are
 * taken between means of 1, 4, 16 … ticks. */
#include "season/lag.h"

#include <math.h>
#include <string.h>

#include "base/simd.h"
#include "numeric/order.h"
#include "numeric/vector.h"

/* Only the first so many means are used at each scale; longer periods show at the next. */
enum { MOST_MEANS = 1024, FEWEST_MEANS = 16, SCALE_STEP = 4 };

/* So many lags are summed side by side. */
enum { LAG_LANES = 32 };

/* A peak must stand so many standard errors above 0.  Chance passes now and then, which costs only
 * the time of a closer look. */
static const double CLEAR = 3.5;

/* Differences are clipped at this many times their mean size, so that a step or a spike weighs no
 * more than a few rows. */
static const double REACH = 4;

/* A fixed cycle's peaks don't fade.  That of a mere oscillation falls below this share. */
static const double LASTING = 0.4;

struct scale {
    double width;
    size_t count;              /* of differences */
    double values[MOST_MEANS]; /* differences of the means, and then their autocorrelation */
    double sums[MOST_MEANS], weights[MOST_MEANS];
};

static void take_means(const struct tvseg_cycle *cycle, const double *y, struct scale *scale)
{
    memset(scale->sums, 0, (scale->count + 1) * sizeof(double));
    memset(scale->weights, 0, (scale->count + 1) * sizeof(double));
    double per_width = 1 / scale->width, end = (double)(scale->count + 1);
    double sum = 0, weight = 0, from = 0, until = 0;
    size_t mean = 0;
    for (size_t row = 0; row < cycle->rows; row++) {
        double place = (tvseg_cycle_time(cycle, row) + cycle->tick / 2) * per_width;
        if (place >= until || place < from) {
            if (place >= end)
                break;
            scale->sums[mean] += sum;
            scale->weights[mean] += weight;
            sum = weight = 0;
            mean = place > 0 ? (size_t)place : 0;
            from = (double)mean;
            until = from + 1;
        }
        sum += isnan(y[row]) ? 0 : y[row];
        weight += isnan(y[row]) ? 0 : 1;
    }
    scale->sums[mean] += sum;
    scale->weights[mean] += weight;
}

/* The same, many times quicker, where a tick is a row.  False if it is not, or one is missing. */
static bool take_whole_means(const struct tvseg_cycle *cycle, const double *y, struct scale *scale)
{
    size_t rows = (size_t)scale->width;
    for (size_t i = 0; !cycle->times && i <= scale->count; i++) {
        scale->sums[i] = tvseg_sum(rows, y + i * rows);
        scale->weights[i] = scale->width;
    }
    return !cycle->times && !isnan(tvseg_sum(scale->count + 1, scale->sums));
}

/* From the scale before, if that reached as far. */
static void pool_means(struct scale *scale)
{
    for (size_t i = 0; i <= scale->count; i++) {
        scale->sums[i] = tvseg_sum(SCALE_STEP, scale->sums + i * SCALE_STEP);
        scale->weights[i] = tvseg_sum(SCALE_STEP, scale->weights + i * SCALE_STEP);
    }
}

/* Centred and clipped, and 0 where a mean is missing. */
static void take_differences(struct scale *scale)
{
    double *d = scale->values, known = 0, sum = 0, size = 0;
    for (size_t i = 0; i < scale->count; i++) {
        d[i] = scale->sums[i + 1] / scale->weights[i + 1] - scale->sums[i] / scale->weights[i];
        sum += isnan(d[i]) ? 0 : d[i];
        known += isnan(d[i]) ? 0 : 1;
    }
    for (size_t i = 0; i < scale->count; i++) {
        d[i] = isnan(d[i]) ? 0 : d[i] - sum / known;
        size += fabs(d[i]);
    }
    double reach = known > 0 ? REACH * size / known : 0, per_reach = reach > 0 ? 1 / reach : 0;
    sum = 0;
    for (size_t i = 0; i < scale->count; i++)
        sum += d[i] = tvseg_clamp(d[i] * per_reach, -1, 1);
    /* Clipping a step leaves the rest off centre. */
    for (size_t i = 0; i < scale->count; i++)
        d[i] -= d[i] != 0 ? sum / known : 0;
}

/* Replaces the differences by their autocorrelation, up to a lag of half their count: no longer
 * period can be seen twice.  For so few means, plain sums in single precision are several times
 * quicker than GSL's Fourier transforms. */
TVSEG_KERNEL static bool autocorrelate(struct scale *scale)
{
    double *d = scale->values;
    float x[MOST_MEANS + LAG_LANES];
    for (size_t i = 0; i < scale->count; i++)
        x[i] = (float)d[i];
    memset(x + scale->count, 0, LAG_LANES * sizeof *x);
    for (size_t first = 0; first <= scale->count / 2 + 1; first += LAG_LANES) {
        float sums[LAG_LANES] = {0};
        for (size_t i = 0; i + first < scale->count; i++)
#pragma GCC unroll 4
            for (size_t lane = 0; lane < LAG_LANES; lane++)
                sums[lane] += x[i] * x[i + first + lane];
        for (size_t lane = 0; lane < LAG_LANES; lane++)
            d[first + lane] = sums[lane];
    }
    double power = d[0];
    for (size_t lag = 0; power > 0 && lag <= scale->count / 2 + 1; lag++)
        d[lag] /= power;
    return power > 0;
}

/* The highest peak past the first negative value, or 0.  Between means of several ticks, a lag of 2
 * is as likely to be an alias of a shorter period. */
static size_t highest_peak(const struct scale *scale, double tick)
{
    const double *r = scale->values;
    size_t best = 0, lag = 1;
    while (lag <= scale->count / 2 && r[lag] > 0)
        lag++;
    for (lag = tvseg_more(lag, scale->width > tick ? 3 : 2); lag <= scale->count / 2; lag++)
        if (r[lag] >= r[lag + 1] && r[lag] > (best ? r[best] : 0))
            best = lag;
    return best;
}

static double unbiased(const struct scale *scale, size_t lag)
{
    return scale->values[lag] * (double)scale->count / (double)(scale->count - lag);
}

/* The top of the parabola through the highest of three lags and its neighbours. */
static double summit(const struct scale *scale, size_t *lag)
{
    const double *r = scale->values;
    size_t near = *lag;
    for (size_t other = near - 1; other <= near + 1 && other <= scale->count / 2; other++)
        *lag = other > 1 && r[other] > r[*lag] ? other : *lag;
    double left = unbiased(scale, *lag - 1), top = unbiased(scale, *lag),
           right = unbiased(scale, *lag + 1);
    double bend = 2 * top - left - right;
    return (double)*lag + (bend > 0 ? tvseg_clamp((right - left) / (2 * bend), -0.5, 0.5) : 0);
}

/* Follows the peak to its later multiples, each of which halves the error. */
static struct tvseg_lag follow(const struct scale *scale, size_t peak)
{
    double height = unbiased(scale, peak), lag = summit(scale, &peak);
    double multiple = 1, later = 0, looks = 0;
    while (rint(2 * multiple * lag) <= (double)scale->count / 2 - 1) {
        multiple *= 2;
        peak = (size_t)rint(multiple * lag);
        lag = summit(scale, &peak) / multiple;
        later += unbiased(scale, peak);
        looks++;
    }
    if (later < LASTING * height * looks)
        return (struct tvseg_lag){0};
    return (struct tvseg_lag){lag * scale->width, scale->width / multiple, height};
}

struct tvseg_lag tvseg_find_lag(const struct tvseg_cycle *cycle, const double *y)
{
    struct tvseg_lag best = {0};
    double clearest = CLEAR, length = tvseg_cycle_length(cycle);
    struct scale scale;
    bool has_means = false;
    for (scale.width = cycle->tick; length >= FEWEST_MEANS * scale.width;
         scale.width *= SCALE_STEP) {
        scale.count = (size_t)tvseg_min(length / scale.width, MOST_MEANS) - 1;
        if (has_means && SCALE_STEP * (scale.count + 1) <= MOST_MEANS)
            pool_means(&scale);
        else if (!take_whole_means(cycle, y, &scale))
            take_means(cycle, y, &scale);
        has_means = true;
        take_differences(&scale);
        size_t peak = autocorrelate(&scale) ? highest_peak(&scale, cycle->tick) : 0;
        double clarity = peak ? scale.values[peak] * sqrt((double)scale.count) : 0;
        struct tvseg_lag lag = clarity > clearest ? follow(&scale, peak) : (struct tvseg_lag){0};
        if (lag.time > 0) {
            best = lag;
            clearest = clarity;
        }
    }
    return best;
}
