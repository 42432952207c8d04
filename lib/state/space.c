#include "state/space.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/dense.h"

const char *const tvseg_space_names[] = {"moments", "theta", NULL};

/* A spread is taken as no less than this share of the typical one, so that its log is finite. */
static const double LEAST_SPREAD = 0.1;

static bool starts_with(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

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

static bool read_column(const struct tvseg_segments *segments, struct tvseg_members members,
                        size_t column, double *values, struct tvseg_error *error)
{
    double *all = tvseg_alloc(segments->count, sizeof *all);
    bool read = tvseg_segments_numbers(segments, column, all, error);
    for (size_t i = 0; i < members.count; i++)
        values[i] = all[members.at[i]];
    free(all);
    return read;
}

bool tvseg_features_read(const struct tvseg_segments *segments, struct tvseg_members members,
                         enum tvseg_space space, struct tvseg_features *features,
                         struct tvseg_error *error)
{
    size_t count = members.count;
    *features =
        (struct tvseg_features){.points = tvseg_points_create(count, segments->columns->count)};
    double *weight = features->points.weight;
    for (size_t i = 0; i < count; i++)
        weight[i] = (double)(segments->at[members.at[i]].end - segments->at[members.at[i]].start);

    double *axes = tvseg_alloc(count * segments->columns->count, sizeof *axes);
    bool read = true;
    for (size_t column = 0; read && column < segments->columns->count; column++) {
        const char *name = segments->columns->at[column].name;
        bool moments = space == TVSEG_SPACE_MOMENTS;
        bool spread = starts_with(name, moments ? "sd_" : "sigma_");
        if (!spread && !starts_with(name, moments ? "mean_" : "intercept_") &&
            !starts_with(name, "prob_"))
            continue;
        double *values = axes + features->axes.count * count;
        read = read_column(segments, members, column, values, error);
        double least = LEAST_SPREAD * mean_of(count, values, weight);
        for (size_t i = 0; spread && least > 0 && i < count; i++)
            values[i] = log(hypot(values[i], least));
        if (standardize(count, values, weight))
            tvseg_names_add(&features->axes, name, strlen(name));
    }
    features->points.dimensions = features->axes.count;
    tvseg_transpose(features->axes.count, count, axes, features->points.at);
    free(axes);
    return read;
}

void tvseg_features_free(struct tvseg_features *features)
{
    tvseg_points_free(&features->points);
    tvseg_names_free(&features->axes);
}
