#include "noise/spikes.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "numeric/order.h"
#include "numeric/vector.h"

enum {
    WINDOW = 5,
    STRIP_ROWS = 2048, /* for one thread at a time */
    /* Readings that share a local scale: enough to fix it to a fifth. */
    PATCH = 32,
    /* Rows read on either side, so that the first and last patch have neighbours. */
    MARGIN = 2 * PATCH,
    CAPACITY = STRIP_ROWS + 2 * MARGIN,
};

/* The least standard deviation, as a share of the range.  Finer detail is taken for the rounding of
 * the program that printed the numbers. */
static const double FINEST_DETAIL = 1e-6;

/* The most that rounding may be, as a share of the range, if no reading differs from the median of
 * those around it.  The least step of such a series is a true change, unless it has dozens of
 * levels. */
static const double COARSEST_ROUNDING = 0.01;

/* The readings that are present, side by side. */
struct strip {
    size_t count, patches;
    double value[CAPACITY], median[CAPACITY], scale[CAPACITY / PATCH];
};

/* The rows at either end take the nearest whole window. */
TVSEG_KERNEL static void running_median(const double *restrict x, size_t count,
                                        double *restrict median)
{
    for (size_t i = 2; i < count - 2; i++) {
        /* The least and the greatest of four cannot be the median of five. */
        double a = tvseg_max(tvseg_min(x[i - 2], x[i - 1]), tvseg_min(x[i + 1], x[i + 2]));
        double b = tvseg_min(tvseg_max(x[i - 2], x[i - 1]), tvseg_max(x[i + 1], x[i + 2]));
        double low = tvseg_min(a, b), high = tvseg_max(b, a);
        median[i] = tvseg_max(low, tvseg_min(high, x[i]));
    }
    median[0] = median[1] = median[2];
    median[count - 1] = median[count - 2] = median[count - 3];
}

static size_t patch_start(const struct strip *strip, size_t patch)
{
    return patch < strip->patches ? patch * PATCH : strip->count;
}

/* A mean that resists clusters of spikes: each pass caps the numbers at twice the mean of the pass
 * before.  It keeps four sums so that it vectorises. */
static inline double trimmed_mean(const double *x, size_t count)
{
    double mean = INFINITY;
    for (int pass = 0; pass < 3; pass++) {
        double sums[4] = {0}, cap = 2 * mean;
        for (size_t i = 0; i + 4 <= count; i += 4)
            for (size_t lane = 0; lane < 4; lane++)
                sums[lane] += tvseg_min(x[i + lane], cap);
        mean = ((sums[0] + sums[1]) + (sums[2] + sums[3])) / (double)(count - count % 4);
    }
    return mean;
}

/* The mean of the running median of |Δy|, which ignores steps and spikes.  For white Gaussian
 * noise it is close to σ. */
TVSEG_KERNEL static void measure_scales(struct strip *strip)
{
    double step[CAPACITY], typical[CAPACITY];
    for (size_t i = 1; i < strip->count; i++)
        step[i] = fabs(strip->value[i] - strip->value[i - 1]);
    step[0] = fabs(strip->value[WINDOW - 1] - strip->value[WINDOW - 2]);
    running_median(step, strip->count, typical);
    strip->patches = strip->count < PATCH ? 1 : strip->count / PATCH;
    for (size_t patch = 0; patch < strip->patches; patch++) {
        size_t start = patch_start(strip, patch), end = patch_start(strip, patch + 1);
        strip->scale[patch] = trimmed_mean(typical + start, end - start);
    }
}

/* The second largest scale of the five nearest patches.  The first rows of a noisier stretch are
 * then left alone, while a cluster of spikes in one patch is still clipped. */
static inline double scale_near(const struct strip *strip, size_t patch)
{
    size_t first = patch > 2 ? patch - 2 : 0, end = tvseg_fewer(patch + 3, strip->patches);
    double largest = 0, second = 0;
    for (size_t i = first; i < end; i++) {
        second = tvseg_max(second, tvseg_min(largest, strip->scale[i]));
        largest = tvseg_max(largest, strip->scale[i]);
    }
    return end - first < 4 ? largest : second;
}

TVSEG_KERNEL static void clip(struct strip *strip, double resolution)
{
    for (size_t patch = 0; patch < strip->patches; patch++) {
        double reach = tvseg_max(TVSEG_CLIP * scale_near(strip, patch), resolution);
        size_t end = patch_start(strip, patch + 1);
        for (size_t i = patch_start(strip, patch); i < end; i++)
            strip->value[i] =
                tvseg_clamp(strip->value[i], strip->median[i] - reach, strip->median[i] + reach);
    }
}

static bool flickers(const struct strip *strip)
{
    for (size_t i = 2; i + 2 < strip->count; i++)
        if (strip->value[i] != strip->median[i])
            return true;
    return false;
}

TVSEG_KERNEL static void gather_readings(const struct tvseg_channel *channel, size_t start,
                                         size_t end, struct strip *strip)
{
    double *values = strip->value + strip->count;
    size_t count = end - start;
    for (size_t i = 0; i < count; i++)
        values[i] = channel->raw[(start + i) * channel->raw_stride];
    strip->count += tvseg_drop_missing(count, values);
}

/* What the filter saw of one strip. */
struct texture {
    double low, high; /* of the filtered readings; ±INFINITY if there are none */
    double jitter;
    bool flickers; /* some reading is not the median of those around it */
};

static struct texture filter_strip(const struct tvseg_channel *channel, size_t rows, size_t start,
                                   size_t end)
{
    struct texture texture = {.low = INFINITY, .high = -INFINITY};
    struct strip strip;
    strip.count = 0;
    gather_readings(channel, start > MARGIN ? start - MARGIN : 0, start, &strip);
    size_t next = strip.count;
    gather_readings(channel, start, end, &strip);
    bool complete = strip.count - next == end - start;
    gather_readings(channel, end, tvseg_fewer(end + MARGIN, rows), &strip);

    if (strip.count >= WINDOW) {
        /* A second pass of the median also removes three spikes in five rows, unless they are
         * adjacent. */
        double once[CAPACITY];
        running_median(strip.value, strip.count, once);
        running_median(once, strip.count, strip.median);
        texture.flickers = flickers(&strip);
        measure_scales(&strip);
        if (!channel->keeps_spikes)
            clip(&strip, sqrt(12 * channel->floor));
        texture.jitter = gsl_stats_median(strip.scale, 1, strip.patches);
    }
    for (size_t row = start; row < end; row++) {
        bool present = complete || !isnan(channel->raw[row * channel->raw_stride]);
        double value = present ? strip.value[next++] : NAN;
        channel->y[row * channel->stride] = value;
        texture.low = tvseg_min(value, texture.low);
        texture.high = tvseg_max(value, texture.high);
    }
    return texture;
}

struct filtering {
    const struct tvseg_channel *channels;
    size_t rows, strips;
    struct texture *textures; /* channels × strips */
};

static void filter_task(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct filtering *job = context;
    size_t start = task % job->strips * STRIP_ROWS;
    job->textures[task] = filter_strip(&job->channels[task / job->strips], job->rows, start,
                                       tvseg_fewer(start + STRIP_ROWS, job->rows));
}

static void set_scales(struct tvseg_channel *channel, const struct texture *textures, size_t strips)
{
    double *jitters = tvseg_alloc(strips, sizeof *jitters), low = INFINITY, high = -INFINITY;
    bool flickers = false;
    for (size_t strip = 0; strip < strips; strip++) {
        low = tvseg_min(low, textures[strip].low);
        high = tvseg_max(high, textures[strip].high);
        flickers |= textures[strip].flickers;
        jitters[strip] = textures[strip].jitter;
    }
    double range = high > low ? high - low : 1, jitter = gsl_stats_median(jitters, 1, strips);
    if (!flickers)
        channel->floor = tvseg_min(channel->floor, pow(COARSEST_ROUNDING * range, 2));
    channel->floor = tvseg_max(channel->floor, pow(FINEST_DETAIL * range, 2));
    channel->jitter = tvseg_max(jitter * jitter, channel->floor);
    free(jitters);
}

void tvseg_filter_spikes(struct tvseg_channel *channels, size_t count, size_t rows)
{
    struct filtering job = {channels, rows, tvseg_parts(rows, STRIP_ROWS), NULL};
    job.textures = tvseg_alloc(count * job.strips, sizeof *job.textures);
    tvseg_parallel_for(count * job.strips, filter_task, &job);
    for (size_t j = 0; j < count; j++)
        set_scales(&channels[j], job.textures + j * job.strips, job.strips);
    free(job.textures);
}
