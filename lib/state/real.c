#include "state/real.h"

#include <string.h>

#include "numeric/order.h"
#include "numeric/vector.h"

/* Where the fit has no counterpart to a segment's statistic, the average of all segments stands in
 * for it, with the weight of so many rows. */
static const double AVERAGE_ROWS = 15;

/* The fitted level counts only within so many standard errors of the segment's mean: a spike is
 * not what its neighbours are. */
static const double MOST_ERRORS = 3;

/* Spreads below this share of the sd of all rows are alike, and have no rhythm: a meter that is
 * off is off, whether or not its last digit flickers. */
static const double LEAST_SPREAD = 0.03;

/* The unit of a level where no segment varies, as a share of the levels' own spread. */
static const double LEAST_UNIT = 1e-3;

/* A level near the centre is measured in the segment's spread to this power, within this factor
 * of the pooled one.  The power lies between a t statistic's 1 and the natural parameter's 2. */
static const double SPREAD_POWER = 1.5;
static const double MOST_RESCALING = 4;

/* The mean over segments of more than one row.  The values of the others become NaN. */
static double mean_of_several(struct tvseg_axes *axes, double *values)
{
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = axes->rows[i] > 1 ? values[i] : NAN;
    return tvseg_axes_mean(axes, values);
}

/* The lag-1 correlation ρ, from rmssd² = 2 sd² (1 − ρ); NULL without them. */
static double *rhythm_of(struct tvseg_axes *axes, const struct tvseg_response_moments *y)
{
    const double *fitted = tvseg_axes_gather(axes, y->terms.only_lag);
    if (!fitted && !(y->sd && y->rmssd))
        return NULL;
    double *rhythm = tvseg_axes_values(axes);
    for (size_t i = 0; i < axes->members.count; i++) {
        double ratio = y->sd && y->rmssd && y->sd[i] > 0 ? y->rmssd[i] / y->sd[i] : NAN;
        rhythm[i] = 1 - ratio * ratio / 2;
    }
    double average = mean_of_several(axes, rhythm);
    for (size_t i = 0; i < axes->members.count; i++) {
        double rows = axes->rows[i] - 1, guess_rows = fitted ? TVSEG_FITTED_ROWS : AVERAGE_ROWS;
        double guess = fitted && !isnan(fitted[i]) ? tvseg_clamp(fitted[i], -1, 1) : average;
        rhythm[i] = tvseg_bounded(tvseg_blend(rhythm[i], rows, guess, guess_rows), 1);
        if (y->sd && axes->rows[i] > 1)
            rhythm[i] *= pow(y->sd[i] / hypot(y->sd[i], y->least_spread), 2);
    }
    return rhythm;
}

/* The rhythms of columns that were recorded together mostly move together, so they share a fixed
 * weight, as correlations do. */
static double rhythm_weight(const struct tvseg_statistics *statistics)
{
    double responses = 0;
    for (size_t i = 0; i < statistics->subject_names.count; i++)
        responses += statistics->subjects[i].of[TVSEG_STATISTIC_SD] != NULL;
    return TVSEG_SHARED_WEIGHT / fmax(TVSEG_SHARED_WEIGHT, responses);
}

static double log_spread(const struct tvseg_response_moments *y, double spread)
{
    return log(hypot(spread, y->least_spread) / y->unit);
}

/* The log of the spread, less its mean.  A segment's own is its rmssd, which a slow drift or part
 * of a cycle moves less than it does the sd. */
static double *spread_of(struct tvseg_axes *axes, const struct tvseg_response_moments *y)
{
    size_t count = axes->members.count;
    double *own = tvseg_axes_values(axes), *fitted = tvseg_axes_values(axes);
    const double *spread = y->rmssd ? y->rmssd : y->sd;
    double factor = y->rmssd ? M_SQRT1_2 : 1;
    bool explained = y->sigma && y->terms.regressors > 0;
    for (size_t i = 0; i < count; i++) {
        own[i] = spread && !explained ? log_spread(y, factor * spread[i]) : NAN;
        fitted[i] = y->sigma ? log_spread(y, y->sigma[i]) : 0;
    }
    double own_mean = mean_of_several(axes, own), fitted_mean = tvseg_axes_mean(axes, fitted);
    double guess_rows = y->sigma && !y->terms.other_lags ? TVSEG_FITTED_ROWS : AVERAGE_ROWS;
    for (size_t i = 0; i < count; i++)
        own[i] =
            tvseg_blend(own[i] - own_mean, axes->rows[i] - 1, fitted[i] - fitted_mean, guess_rows);
    return own;
}

/* The sum of the coefficients of the response's own lags; NULL if other columns' lags make it
 * meaningless. */
static double *persistence_of(struct tvseg_axes *axes, const struct tvseg_response_moments *y)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    if (y->terms.other_lags > 0)
        return NULL;
    double *persistence = tvseg_axes_values(axes);
    for (const struct tvseg_statistic *term = statistics->subjects[y->subject].first_term; term;
         term = term->next_term) {
        for (size_t i = 0; term->lag > 0 && i < axes->members.count; i++)
            persistence[i] += term->values[axes->members.at[i]];
    }
    return persistence;
}

/* In the data's units; NULL if the table doesn't tell.  With regressors, the mean moves with them
 * while the state stays, so only the fit counts. */
static double *level_of(struct tvseg_axes *axes, const struct tvseg_response_moments *y,
                        const double *persistence, bool trust_fit)
{
    double *level = tvseg_axes_prediction(axes, y->subject);
    if (!y->mean || (level && (trust_fit || y->terms.regressors > 0)))
        return level;
    if (!level || !persistence)
        return memcpy(tvseg_axes_values(axes), y->mean, axes->members.count * sizeof(double));
    for (size_t i = 0; i < axes->members.count; i++) {
        level[i] += persistence[i] * (y->mean[i] - axes->centre[y->subject]);
        level[i] = tvseg_circle_near(y->circle, level[i], y->mean[i]);
        double reach = MOST_ERRORS * y->unit / sqrt(fmax(1, axes->rows[i]));
        if (!isnan(level[i]) && !isnan(y->mean[i]))
            level[i] = tvseg_clamp(level[i], y->mean[i] - reach, y->mean[i] + reach);
        level[i] = tvseg_blend(y->mean[i], axes->rows[i], level[i], TVSEG_FITTED_ROWS);
    }
    return level;
}

/* Rows with lag-1 correlation ρ make the variance of a mean (1 + ρ) / (1 − ρ) times as large, and
 * their squares have the correlation ρ².  This is that factor for each member, for the `power` 1
 * or 2. */
static double *noise_of(struct tvseg_axes *axes, const double *correlations, double power)
{
    double *noise = tvseg_axes_values(axes);
    for (size_t i = 0; i < axes->members.count; i++) {
        double correlation = correlations ? pow(correlations[i], power) : 0;
        correlation = tvseg_clamp(correlation, 0, TVSEG_MOST_CORRELATION);
        noise[i] = (1 + correlation) / (1 - correlation);
    }
    return noise;
}

/* The level of a noisy or autocorrelated segment is less sure than that of a quiet one, so its
 * distance from the centre is scaled by hypot(1, reach) / hypot(its own noise, reach).  The reach
 * is the sd of the levels, or that distance if it is larger.  So a level that is far out hardly
 * moves with the estimate of its noise. */
static void add_level(struct tvseg_axes *axes, const struct tvseg_response_moments *y,
                      const char *prefix, double *level, const double *spread, double *noise)
{
    double centre = tvseg_axes_mean(axes, level);
    double between = sqrt(tvseg_axes_variance(axes, level)) / y->unit;
    for (size_t i = 0; i < axes->members.count; i++) {
        double own =
            sqrt(noise[i]) * (spread && !isnan(spread[i]) ? exp(SPREAD_POWER * spread[i]) : 1);
        double reach = fmax(between, fabs(level[i] - centre) / y->unit);
        double factor =
            tvseg_clamp(hypot(1, reach) / hypot(own, reach), 1 / MOST_RESCALING, MOST_RESCALING);
        level[i] = (level[i] - centre) / y->unit * factor;
        noise[i] *= factor * factor;
    }
    tvseg_axes_add_uneven(axes, prefix, y->name, level, noise);
}

/* An angle is compared as its unit vector is.  Angles of deviation σ radians have a mean vector of
 * length R = exp(−σ²/2), and lie √(1 − R²) from it, which is σ at first and never passes 1.  Two of
 * them differ by √2 times that. */
static void spreads_to_chords(struct tvseg_axes *axes, struct tvseg_circle circle, double *spreads,
                              double factor)
{
    double unit = factor * tvseg_circle_radian(circle);
    for (size_t i = 0; spreads && i < axes->members.count; i++)
        spreads[i] = unit * sqrt(-expm1(-pow(spreads[i] / unit, 2)));
}

/* The mean vector, along the direction of all rows and across it, so that where 0 lies on the
 * circle doesn't matter. */
static void add_direction(struct tvseg_axes *axes, const struct tvseg_response_moments *y,
                          double *level, const double *spread, const double *correlations)
{
    static const char *const prefixes[TVSEG_COORDINATES] = {"along_", "across_"};
    for (size_t i = 0; i < axes->members.count; i++)
        level[i] -= axes->centre[y->subject];
    for (size_t c = 0; c < TVSEG_COORDINATES; c++) {
        double *values = tvseg_axes_coordinate(axes, y->circle, level, c);
        for (size_t i = 0; y->sd && i < axes->members.count; i++)
            values[i] *= sqrt(fdim(1, pow(y->sd[i] / tvseg_circle_radian(y->circle), 2)));
        add_level(axes, y, prefixes[c], values, spread, noise_of(axes, correlations, 1));
    }
}

/* The sd of the line over the segment, with its sign. */
static void add_trend(struct tvseg_axes *axes, const struct tvseg_response_moments *y)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    double *trend =
        tvseg_axes_gather(axes, statistics->subjects[y->subject].of[TVSEG_STATISTIC_SLOPE]);
    if (!trend)
        return;
    for (size_t i = 0; i < axes->members.count; i++) {
        const struct tvseg_segment *segment = &statistics->segments->at[axes->members.at[i]];
        /* A line's sd is its rise over √12. */
        trend[i] *= (double)(segment->end - segment->start - 1) / sqrt(12) / y->unit;
    }
    tvseg_axes_add(axes, "trend_", y->name, trend, 1, 1);
}

/* The pooled spread within segments.  Spikes can make that dwarf the steps that a robust fit finds,
 * so there it is at most the spread of the levels. */
static double unit_of(struct tvseg_axes *axes, const struct tvseg_response_moments *y, bool robust)
{
    const double *spread = y->sigma && (y->terms.regressors > 0 || !y->sd) ? y->sigma
                           : y->sd                                         ? y->sd
                                                                           : y->rmssd;
    const double *level = y->mean ? y->mean : tvseg_axes_prediction(axes, y->subject);
    double between = level ? sqrt(tvseg_axes_variance(axes, level)) : 0;
    double within = spread ? tvseg_axes_rms(axes, spread) : between;
    if (robust && between > 0)
        within = fmin(within, between);
    return fmax(within, LEAST_UNIT * between);
}

/* A robust fit gets no axes of spread and rhythm: spikes would set them, and that family was chosen
 * to ignore spikes. */
double tvseg_axes_add_real(struct tvseg_axes *axes, struct tvseg_response_moments *y)
{
    bool robust = axes->family->heavy_tailed;
    bool angle = tvseg_is_angle(y->circle);
    if (angle) {
        spreads_to_chords(axes, y->circle, y->sd, 1);
        spreads_to_chords(axes, y->circle, y->sigma, 1);
        spreads_to_chords(axes, y->circle, y->rmssd, M_SQRT2);
    }
    y->unit = unit_of(axes, y, robust);
    if (!(y->unit > 0))
        return NAN;
    y->least_spread =
        LEAST_SPREAD * fmax(y->unit, y->terms.regressors > 0 ? 0 : axes->scale[y->subject]);
    double *rhythm = robust ? NULL : rhythm_of(axes, y);
    double *spread = robust ? NULL : spread_of(axes, y);
    const double *persistence = persistence_of(axes, y);
    double *level = level_of(axes, y, persistence, robust);
    const double *correlations = persistence && y->terms.own_lags > 1 ? persistence : rhythm;
    if (level && angle)
        add_direction(axes, y, level, spread, correlations);
    else if (level)
        add_level(axes, y, "level_", level, spread, noise_of(axes, correlations, 1));
    add_trend(axes, y);
    if (spread) {
        tvseg_scale(axes->members.count, M_SQRT2, spread);
        tvseg_axes_add_uneven(axes, "spread_", y->name, spread, noise_of(axes, rhythm, 2));
    }
    if (rhythm) {
        for (size_t i = 0; i < axes->members.count; i++)
            rhythm[i] = asin(rhythm[i]);
        tvseg_axes_add(axes, "rhythm_", y->name, rhythm, 1, rhythm_weight(axes->statistics));
    }
    return y->unit;
}
