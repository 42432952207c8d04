#include "state/moments.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "state/real.h"

/* Beyond this, the estimate of a lag's coefficient from few rows has run away. */
static const double MOST_COEFFICIENT = 2;

/* The largest sd that an indicator, a regressor X=CLASS, can have. */
static const double INDICATOR_SD = 0.5;

/* Of each kind, the pairs that vary most get an axis.  The rest of a wide table's would have next
 * to no weight, and take nearly all the time. */
enum { MOST_PAIRS = 1024 };

static struct tvseg_dependence terms_of(const struct tvseg_statistics *statistics, size_t subject)
{
    struct tvseg_dependence terms = {0};
    for (const struct tvseg_statistic *term = statistics->subjects[subject].first_term; term;
         term = term->next_term) {
        if (term->lag == 0)
            terms.regressors++;
        else if (term->other != subject)
            terms.other_lags++;
        else if (terms.own_lags++ == 0 && term->lag == 1)
            terms.only_lag = term;
    }
    if (terms.own_lags + terms.other_lags + terms.regressors > 1)
        terms.only_lag = NULL;
    return terms;
}

/* The mean for a row of the average exposure, on the scale that makes its variance steady: for
 * counts, 2√rate.  Returns the predictor's unit. */
static double add_rate(struct tvseg_axes *axes, const struct tvseg_response_moments *y)
{
    const struct tvseg_distribution *distribution = axes->family->distribution;
    bool exposed =
        tvseg_columns_find(axes->statistics->segments->columns, "exposure") != TVSEG_NONE;
    size_t count = axes->members.count;
    double *rate = tvseg_axes_prediction(axes, y->subject);
    for (size_t i = 0; rate && i < count; i++)
        distribution->inverse_link(1, 1, &rate[i]);
    if (!rate && !y->mean)
        return NAN;
    if (!rate)
        rate = memcpy(tvseg_axes_values(axes), y->mean, count * sizeof *rate);
    double fitted = tvseg_axes_mean(axes, rate);
    double average = y->mean ? axes->centre[y->subject] : fitted;
    bool comparable = y->mean && !exposed && y->terms.regressors == 0;
    for (size_t i = 0; i < count; i++) {
        double own = comparable ? y->mean[i] : NAN;
        rate[i] = distribution->stabilise(
            tvseg_blend(own, axes->rows[i], rate[i] * average / fitted, TVSEG_FITTED_ROWS));
    }
    /* Rows that vary more than the family implies fix their rate less well. */
    double variance = distribution->variance(&average, 0);
    double dispersion = comparable && y->sd ? pow(tvseg_axes_rms(axes, y->sd), 2) / variance : 1;
    tvseg_axes_add(axes, "rate_", y->name, rate, fmax(1, dispersion), 1);
    return 1 / sqrt(variance);
}

/* 2√probability, which makes distances Hellinger's.  Returns the logit's unit. */
static double add_class(struct tvseg_axes *axes, const struct tvseg_response_moments *y,
                        double *probability)
{
    double average = tvseg_axes_mean(axes, probability);
    for (size_t i = 0; i < axes->members.count; i++)
        probability[i] = 2 * sqrt(probability[i]);
    tvseg_axes_add(axes, "prob_", y->name, probability, 1, 1);
    return 1 / sqrt(average);
}

/* Adds a subject's own axes, and returns the unit of its model's predictions, or NaN. */
static double add_subject(struct tvseg_axes *axes, size_t subject)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    const struct tvseg_statistic *const *of = statistics->subjects[subject].of;
    struct tvseg_response_moments y = {
        .subject = subject,
        .name = statistics->subject_names.names[subject],
        .terms = terms_of(statistics, subject),
        .circle = statistics->subjects[subject].circle,
        .mean = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_MEAN]),
        .sd = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_SD]),
        .rmssd = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_RMSSD]),
        .sigma = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_SIGMA]),
    };
    if (of[TVSEG_STATISTIC_PROB])
        return add_class(axes, &y, tvseg_axes_gather(axes, of[TVSEG_STATISTIC_PROB]));
    if (axes->family->distribution->additive || tvseg_is_angle(y.circle))
        return tvseg_axes_add_real(axes, &y);
    return axes->family->distribution->stabilise ? add_rate(axes, &y) : NAN;
}

/* What a change of one sd in the regressor does to the response, in its units.  A lag goes by the
 * sd within segments, since the steps between them are no part of a rhythm. */
static void scale_coefficient(const struct tvseg_axes *axes, const struct tvseg_statistic *term,
                              const double *units, bool real, double *values)
{
    double scale = term->lag > 0 && real && units[term->other] > 0 ? units[term->other]
                                                                   : axes->scale[term->other];
    if (isnan(scale) && strchr(axes->statistics->subject_names.names[term->other], '='))
        scale = INDICATOR_SD;
    double factor = scale / units[term->subject];
    if (isnan(factor))
        factor = 1 / tvseg_axes_rms(axes, values);
    for (size_t i = 0; i < axes->members.count; i++) {
        values[i] *= factor;
        if (term->lag > 0 && real)
            values[i] = tvseg_bounded(values[i], MOST_COEFFICIENT);
    }
}

/* A coefficient or correlation, on the scale of its axis.  NULL for a lone first lag, which the
 * axis of rhythm already holds. */
static double *place_pair(struct tvseg_axes *axes, const struct tvseg_statistic *pair,
                          const double *units)
{
    bool real = axes->family->distribution->additive;
    if (real && pair->lag == 1 && pair->other == pair->subject && !axes->family->heavy_tailed &&
        terms_of(axes->statistics, pair->subject).only_lag)
        return NULL;
    double *values = tvseg_axes_gather(axes, pair);
    if (pair->kind == TVSEG_STATISTIC_COEF) {
        scale_coefficient(axes, pair, units, real, values);
        return values;
    }
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = atanh(tvseg_bounded(values[i], TVSEG_MOST_CORRELATION));
    return values;
}

/* The least variance among the MOST_PAIRS largest. */
static double least_kept(const double *variance, size_t count)
{
    if (count <= MOST_PAIRS)
        return 0;
    double *copy = memcpy(tvseg_alloc(count, sizeof *copy), variance, count * sizeof *copy);
    double least = gsl_stats_select(copy, 1, count, count - MOST_PAIRS);
    free(copy);
    return least;
}

/* Adds the coefficients or the correlations.  They share a fixed weight, in proportion to their
 * variances. */
static void add_pairs(struct tvseg_axes *axes, enum tvseg_statistic_kind kind, const double *units)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    size_t count = statistics->count;
    double **values = tvseg_pool_alloc(&axes->pool, count, sizeof *values);
    double *variance = tvseg_pool_doubles(&axes->pool, count), total = 0;
    for (size_t s = 0; s < count; s++) {
        values[s] =
            statistics->at[s].kind == kind ? place_pair(axes, &statistics->at[s], units) : NULL;
        variance[s] = values[s] ? tvseg_axes_variance(axes, values[s]) : 0;
    }
    double least = least_kept(variance, count);
    for (size_t s = 0; s < count; s++)
        total += variance[s] >= least ? variance[s] : 0;
    for (size_t s = 0; s < count; s++) {
        if (variance[s] > 0 && variance[s] >= least)
            tvseg_axes_add(axes, "", statistics->at[s].name, values[s], 1,
                           fmin(1, TVSEG_SHARED_WEIGHT * variance[s] / total));
    }
}

void tvseg_axes_of_moments(struct tvseg_axes *axes)
{
    size_t subjects = axes->statistics->subject_names.count;
    double *units = tvseg_pool_doubles(&axes->pool, subjects);
    for (size_t subject = 0; subject < subjects; subject++)
        units[subject] = add_subject(axes, subject);
    add_pairs(axes, TVSEG_STATISTIC_COEF, units);
    add_pairs(axes, TVSEG_STATISTIC_COR, units);
}
