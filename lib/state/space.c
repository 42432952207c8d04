#include "state/space.h"

#include <math.h>
#include <stdlib.h>

#include "numeric/dense.h"
#include "state/moments.h"
#include "state/shape.h"
#include "state/theta.h"

const char *const tvseg_space_names[] = {"moments", "theta", "shape", NULL};

static void measure_subjects(struct tvseg_axes *axes)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    size_t count = statistics->subject_names.count;
    axes->centre = tvseg_pool_doubles(&axes->pool, count);
    axes->scale = tvseg_pool_doubles(&axes->pool, count);
    for (size_t subject = 0; subject < count; subject++) {
        const struct tvseg_statistic *const *of = statistics->subjects[subject].of;
        bool regressor = of[TVSEG_STATISTIC_XMEAN];
        const struct tvseg_statistic *mean =
            of[regressor ? TVSEG_STATISTIC_XMEAN : TVSEG_STATISTIC_MEAN];
        const struct tvseg_statistic *sd = of[regressor ? TVSEG_STATISTIC_XSD : TVSEG_STATISTIC_SD];
        double centre = mean ? tvseg_statistics_pool(statistics, mean, axes->members) : NAN;
        axes->centre[subject] = isnan(centre) ? 0 : centre;
        axes->scale[subject] = sd ? tvseg_statistics_pool(statistics, sd, axes->members) : NAN;
    }
}

struct tvseg_features tvseg_features_of(const struct tvseg_statistics *statistics,
                                        struct tvseg_members members, enum tvseg_space space)
{
    double *rows = tvseg_alloc(members.count, sizeof *rows);
    for (size_t i = 0; i < members.count; i++)
        rows[i] = statistics->rows[members.at[i]];
    struct tvseg_axes axes = {
        .statistics = statistics,
        .members = members,
        .family = tvseg_segment_family(statistics->segments, members.count ? members.at[0] : 0),
        .rows = rows};
    measure_subjects(&axes);
    if (space == TVSEG_SPACE_MOMENTS)
        tvseg_axes_of_moments(&axes);
    else if (space == TVSEG_SPACE_SHAPE)
        tvseg_axes_of_shape(&axes);
    else
        tvseg_axes_of_theta(&axes);
    tvseg_pool_free(&axes.pool);

    size_t dimensions = axes.names.count;
    double *at = tvseg_alloc(members.count * dimensions, sizeof *at);
    tvseg_transpose(dimensions, members.count, axes.values, at);
    free(axes.values);
    double *information = tvseg_alloc(members.count * dimensions, sizeof *information);
    tvseg_transpose(dimensions, members.count, axes.information, information);
    free(axes.information);
    return (struct tvseg_features){
        .points = {.count = members.count, .dimensions = dimensions, .at = at, .weight = rows},
        .axes = axes.names,
        .information = information,
        .weights = axes.weights,
    };
}

void tvseg_features_free(struct tvseg_features *features)
{
    tvseg_points_free(&features->points);
    tvseg_names_free(&features->axes);
    free(features->information);
    free(features->weights);
}
