#include "state/levels.h"

#include <math.h>

#include "fit/angles.h"
#include "state/statistics.h"

/* Rows that lags or gaps kept out of a fit, weights and a season all move a segment's mean, but on
 * the whole by less than this share of the series' standard deviation. */
static const double MOST_DISAGREEMENT = 0.5;

/* Printing a mean with seven digits moves it by up to this share. */
static const double ROUNDING = 1e-6;

static bool intercept_is_level(const struct tvseg_segments *segments, const char *column,
                               bool angle)
{
    for (size_t i = 0; i < segments->columns->count; i++) {
        if (strncmp(segments->columns->at[i].name, "coef_", strlen("coef_")) == 0)
            return false;
    }
    return (angle || tvseg_segment_family(segments, 0)->distribution->additive) &&
           tvseg_segments_column(segments, "intercept_", column) != TVSEG_NONE;
}

bool tvseg_levels_read(const struct tvseg_segments *segments, const char *column,
                       struct tvseg_levels *levels, struct tvseg_pool *pool,
                       struct tvseg_error *error)
{
    *levels = (struct tvseg_levels){0};
    if (segments->count == 0)
        return true;
    if (!tvseg_segments_statistic(segments, "mean_", column, &levels->mean, pool, error) ||
        !tvseg_angles_read(segments, column, &levels->circle, error))
        return false;
    levels->level = levels->mean;
    if (intercept_is_level(segments, column, tvseg_is_angle(levels->circle)) &&
        !(tvseg_segments_statistic(segments, "intercept_", column, &levels->level, pool, error) &&
          tvseg_segments_statistic(segments, "slope_", column, &levels->slope, pool, error) &&
          tvseg_segments_statistic(segments, "sigma_", column, &levels->spread, pool, error)))
        return false;
    /* About a slope, the sample's spread is not the noise's. */
    return levels->spread || levels->slope ||
           tvseg_segments_statistic(segments, "sd_", column, &levels->spread, pool, error);
}

bool tvseg_levels_describe(const struct tvseg_levels *levels, const struct tvseg_segments *segments,
                           const struct tvseg_track *track, const double *values)
{
    struct tvseg_moments all = {.mean = NAN};
    double squares = 0;
    for (size_t i = track->first; levels->mean && i < track->first + track->count; i++) {
        const struct tvseg_segment *segment = &segments->at[i];
        struct tvseg_moments own = tvseg_circle_moments(levels->circle, values + segment->start,
                                                        segment->end - segment->start);
        double difference =
            fdim(fabs(tvseg_circle_difference(levels->circle, own.mean, levels->mean[i])),
                 ROUNDING * fabs(own.mean));
        squares += isnan(difference) ? 0 : own.count * difference * difference;
        all = tvseg_circle_join(levels->circle, all, own);
    }
    return !(squares > MOST_DISAGREEMENT * MOST_DISAGREEMENT * all.squares);
}
