#include "state/axes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/order.h"

/* Tables hold 7 digits, so less variance than this share of the noise may be rounding. */
static const double LEAST_VARIANCE = 1e-11;

/* Coordinates are clamped to this.  No real data comes near it, and its square can still be summed.
 */
static const double FARTHEST = 1e60;

double *tvseg_axes_values(struct tvseg_axes *axes)
{
    return tvseg_pool_doubles(&axes->pool, axes->members.count);
}

double *tvseg_axes_gather(struct tvseg_axes *axes, const struct tvseg_statistic *statistic)
{
    if (!statistic)
        return NULL;
    double *values = tvseg_axes_values(axes);
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = statistic->values[axes->members.at[i]];
    return values;
}

double tvseg_axes_mean(const struct tvseg_axes *axes, const double *values)
{
    double mean = 0, rows = 0;
    for (size_t i = 0; i < axes->members.count; i++) {
        if (isfinite(values[i]) && axes->rows[i] > 0) {
            rows += axes->rows[i];
            mean += axes->rows[i] / rows * (values[i] - mean);
        }
    }
    return mean;
}

double tvseg_axes_variance(const struct tvseg_axes *axes, const double *values)
{
    double mean = tvseg_axes_mean(axes, values), squares = 0, rows = 0;
    for (size_t i = 0; i < axes->members.count; i++) {
        if (isfinite(values[i])) {
            rows += axes->rows[i];
            squares += axes->rows[i] * (values[i] - mean) * (values[i] - mean);
        }
    }
    return rows > 0 ? squares / rows : 0;
}

double tvseg_axes_rms(const struct tvseg_axes *axes, const double *values)
{
    return hypot(tvseg_axes_mean(axes, values), sqrt(tvseg_axes_variance(axes, values)));
}

double *tvseg_axes_prediction(struct tvseg_axes *axes, size_t subject)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    double *level =
        tvseg_axes_gather(axes, statistics->subjects[subject].of[TVSEG_STATISTIC_INTERCEPT]);
    const struct tvseg_statistic *slope = statistics->subjects[subject].of[TVSEG_STATISTIC_SLOPE];
    for (size_t i = 0; level && i < axes->members.count; i++) {
        size_t member = axes->members.at[i];
        const struct tvseg_segment *segment = &statistics->segments->at[member];
        for (const struct tvseg_statistic *term = statistics->subjects[subject].first_term; term;
             term = term->next_term)
            level[i] += term->values[member] * axes->centre[term->other];
        if (slope)
            level[i] += slope->values[member] * (double)(segment->end - segment->start - 1) / 2;
    }
    return level;
}

double *tvseg_axes_coordinate(struct tvseg_axes *axes, struct tvseg_circle circle,
                              const double *angles, size_t which)
{
    double *values = tvseg_axes_values(axes);
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = tvseg_circle_radian(circle) * tvseg_circle_coordinate(circle, angles[i], which);
    return values;
}

void tvseg_axes_add(struct tvseg_axes *axes, const char *prefix, const char *name,
                    const double *values, double noise, double weight)
{
    if (!(tvseg_axes_variance(axes, values) > LEAST_VARIANCE * noise))
        return;
    size_t count = axes->members.count, axis = axes->names.count;
    char *whole = tvseg_string("%s%s", prefix, name);
    tvseg_names_add(&axes->names, whole, strlen(whole));
    free(whole);

    size_t size = (axis + 1) * count;
    axes->values = tvseg_grow(axes->values, &axes->values_capacity, size, sizeof(double));
    axes->information =
        tvseg_grow(axes->information, &axes->information_capacity, size, sizeof(double));
    double mean = tvseg_axes_mean(axes, values), stretch = sqrt(weight);
    for (size_t i = 0; i < count; i++) {
        axes->values[axis * count + i] =
            isfinite(values[i]) ? stretch * tvseg_clamp(values[i] - mean, -FARTHEST, FARTHEST) : 0;
        axes->information[axis * count + i] = 1 / (noise * weight);
    }
    axes->weights = tvseg_resize(axes->weights, axis + 1, sizeof *axes->weights);
    axes->weights[axis] = weight;
}

void tvseg_axes_add_uneven(struct tvseg_axes *axes, const char *prefix, const char *name,
                           const double *values, const double *noise)
{
    size_t count = axes->members.count, axis = axes->names.count;
    tvseg_axes_add(axes, prefix, name, values, 1, 1);
    for (size_t i = 0; axes->names.count > axis && i < count; i++)
        axes->information[axis * count + i] = 1 / fmax(1, noise[i]);
}
