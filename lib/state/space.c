#include "state/space.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/dense.h"

const char *const tvseg_space_names[] = {"moments", "theta", NULL};

/* A spread is taken as no less than this share of the typical one, so that its log is finite. */
static const double LEAST_SPREAD = 0.1;

static double mean_of(size_t count, const double *values, const double *weight)
{
    double mean = 0, total = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(values[i]) || weight[i] == 0)
            continue;
        total += weight[i];
        mean += weight[i] / total * (values[i] - mean);
    }
    return mean;
}

static bool standardize(size_t count, double *values, const double *weight)
{
    double mean = mean_of(count, values, weight), squares = 0, total = 0;
    for (size_t i = 0; i < count; i++) {
        values[i] = isnan(values[i]) ? 0 : values[i] - mean;
        squares += weight[i] * values[i] * values[i];
        total += weight[i];
    }
    if (!(squares > 0))
        return false;
    tvseg_scale(count, sqrt(total / squares), values);
    return true;
}

struct tvseg_features tvseg_features_of(const struct tvseg_statistics *statistics,
                                        struct tvseg_members members, enum tvseg_space space)
{
    size_t count = members.count;
    struct tvseg_features features = {.points = tvseg_points_create(count, statistics->count)};
    double *weight = features.points.weight;
    for (size_t i = 0; i < count; i++)
        weight[i] = fmax(1, statistics->rows[members.at[i]]);
    double *axes = tvseg_alloc(count * statistics->count, sizeof *axes);
    bool moments = space == TVSEG_SPACE_MOMENTS;
    for (size_t s = 0; s < statistics->count; s++) {
        const struct tvseg_statistic *statistic = &statistics->at[s];
        enum tvseg_statistic_kind kind = statistic->kind;
        bool spread = kind == (moments ? TVSEG_STATISTIC_RMSSD : TVSEG_STATISTIC_SIGMA);
        if (!spread && kind != (moments ? TVSEG_STATISTIC_MEAN : TVSEG_STATISTIC_INTERCEPT) &&
            kind != TVSEG_STATISTIC_PROB)
            continue;
        double *values = axes + features.axes.count * count;
        for (size_t i = 0; i < count; i++)
            values[i] = statistic->values[members.at[i]];
        double least = LEAST_SPREAD * mean_of(count, values, weight);
        for (size_t i = 0; spread && least > 0 && i < count; i++)
            values[i] = log(hypot(values[i], least));
        if (standardize(count, values, weight))
            tvseg_names_add(&features.axes, statistic->name, strlen(statistic->name));
    }
    features.points.dimensions = features.axes.count;
    tvseg_transpose(features.axes.count, count, axes, features.points.at);
    free(axes);
    return features;
}

void tvseg_features_free(struct tvseg_features *features)
{
    tvseg_points_free(&features->points);
    tvseg_names_free(&features->axes);
}
