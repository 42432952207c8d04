/* The default space: a few statistics that a short segment already fixes well.  Each is in units
 * of its own noise, as Fisher's information has them: one row measures it to about ± 1.  So a
 * column that says nothing stays small, where scaling by its spread would blow it up. */
#include <math.h>
#include <string.h>

#include "numeric/order.h"
#include "numeric/vector.h"
#include "state/axes.h"

/* Where the fit has no counterpart to a segment's statistic, the average of all segments stands in
 * for it, with the weight of so many rows. */
static const double AVERAGE_ROWS = 5;

/* The fitted level counts only within so many standard errors of the segment's mean: a spike is
 * not what its neighbours are. */
static const double MOST_ERRORS = 3;

/* Spreads below this share of the sd of all rows are alike, and have no rhythm: a meter that is
 * off is off, whether or not its last digit flickers. */
static const double LEAST_SPREAD = 0.03;

/* The unit of a level where no segment varies, as a share of the levels' own spread. */
static const double LEAST_UNIT = 1e-3;

/* A level is measured in the segment's own spread, within this factor of the pooled one. */
static const double MOST_RESCALING = 2;

/* Correlations and coefficients grow as the square of the columns, and would drown the rest.  All
 * those of one kind share so many votes. */
static const double VOTES_OF_PAIRS = 4;

/* Beyond these, estimates from few rows run away. */
static const double MOST_CORRELATION = 0.99, MOST_COEFFICIENT = 2;

/* That of a regressor X=CLASS, at the most. */
static const double INDICATOR_SD = 0.5;

/* What the model of one response depends on. */
struct terms {
    size_t own_lags, other_lags, regressors;
    const struct tvseg_statistic *only_lag; /* if there is nothing but its own first lag */
};

struct response {
    size_t subject;
    const char *name;
    struct terms terms;
    const double *mean, *sd, *rmssd, *sigma; /* for each member, or NULL */
    double unit;                             /* the pooled sd within segments */
    double least_spread;
};

static struct terms terms_of(const struct tvseg_statistics *statistics, size_t subject)
{
    struct terms terms = {0};
    for (size_t i = 0; i < statistics->count; i++) {
        const struct tvseg_statistic *term = &statistics->at[i];
        if (term->kind != TVSEG_STATISTIC_COEF || term->subject != subject)
            continue;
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

static double *new_values(struct tvseg_axes *axes)
{
    return tvseg_pool_doubles(&axes->pool, axes->members.count);
}

/* NaN stays NaN. */
static double bounded(double value, double most)
{
    return fabs(value) > most ? copysign(most, value) : value;
}

/* The weight of a statistic from `rows` rows against a guess from `guess_rows`. */
static double blend(double own, double rows, double guess, double guess_rows)
{
    if (isnan(own) || isnan(guess) || rows <= 0)
        return isnan(guess) ? own : guess;
    return guess + (own - guess) * rows / (rows + guess_rows);
}

/* The mean of a statistic that one row says nothing about. */
static double mean_of_several(struct tvseg_axes *axes, double *values)
{
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = axes->rows[i] > 1 ? values[i] : NAN;
    return tvseg_axes_mean(axes, values);
}

static double root_mean_square(const struct tvseg_axes *axes, const double *values)
{
    return hypot(tvseg_axes_mean(axes, values), sqrt(tvseg_axes_variance(axes, values)));
}

/* The lag-1 correlation ρ, from rmssd² = 2 sd² (1 − ρ); NULL without them. */
static double *rhythm_of(struct tvseg_axes *axes, const struct response *y)
{
    const double *fitted = tvseg_axes_gather(axes, y->terms.only_lag);
    if (!fitted && !(y->sd && y->rmssd))
        return NULL;
    double *rhythm = new_values(axes);
    for (size_t i = 0; i < axes->members.count; i++) {
        double ratio = y->sd && y->rmssd && y->sd[i] > 0 ? y->rmssd[i] / y->sd[i] : NAN;
        rhythm[i] = 1 - ratio * ratio / 2;
    }
    double average = mean_of_several(axes, rhythm);
    for (size_t i = 0; i < axes->members.count; i++) {
        double rows = axes->rows[i] - 1,
               guess_rows = y->terms.other_lags ? AVERAGE_ROWS : TVSEG_FITTED_ROWS;
        double guess = fitted && !isnan(fitted[i]) ? tvseg_clamp(fitted[i], -1, 1) : average;
        rhythm[i] = bounded(blend(rhythm[i], rows, guess, guess_rows), 1);
        if (y->sd && axes->rows[i] > 1)
            rhythm[i] *= pow(y->sd[i] / hypot(y->sd[i], y->least_spread), 2);
    }
    return rhythm;
}

static double log_spread(const struct response *y, double spread)
{
    return log(hypot(spread, y->least_spread) / y->unit);
}

/* The log of the spread, less its mean.  A segment's own is the geometric mean of its sd and its
 * rmssd: the first alone follows a slow drift, and the second alone misses it. */
static double *spread_of(struct tvseg_axes *axes, const struct response *y)
{
    size_t count = axes->members.count;
    double *own = new_values(axes), *fitted = new_values(axes);
    const double *sd = y->sd ? y->sd : y->rmssd, *rmssd = y->rmssd ? y->rmssd : y->sd;
    bool explained = y->sigma && (y->terms.regressors > 0);
    for (size_t i = 0; i < count; i++) {
        own[i] = sd && !explained ? log_spread(y, sqrt(sd[i]) * sqrt(rmssd[i] * M_SQRT1_2)) : NAN;
        fitted[i] = y->sigma ? log_spread(y, y->sigma[i]) : 0;
    }
    double own_mean = mean_of_several(axes, own), fitted_mean = tvseg_axes_mean(axes, fitted);
    double guess_rows = y->sigma && !y->terms.other_lags ? TVSEG_FITTED_ROWS : AVERAGE_ROWS;
    for (size_t i = 0; i < count; i++)
        own[i] = blend(own[i] - own_mean, axes->rows[i] - 1, fitted[i] - fitted_mean, guess_rows);
    return own;
}

/* The sum of the coefficients of the response's own lags; NULL if other columns' lags make it
 * meaningless. */
static double *persistence_of(struct tvseg_axes *axes, const struct response *y)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    if (y->terms.other_lags > 0)
        return NULL;
    double *persistence = new_values(axes);
    for (size_t s = 0; s < statistics->count; s++) {
        const struct tvseg_statistic *term = &statistics->at[s];
        for (size_t i = 0; term->lag > 0 && term->subject == y->subject && i < axes->members.count;
             i++)
            persistence[i] += term->values[axes->members.at[i]];
    }
    return persistence;
}

/* In the data's units; NULL if the table doesn't tell.  With regressors, the mean moves with them
 * while the state stays, so only the fit counts. */
static double *level_of(struct tvseg_axes *axes, const struct response *y,
                        const double *persistence, bool trust_fit)
{
    double *level = tvseg_axes_prediction(axes, y->subject);
    if (!y->mean || (level && (trust_fit || y->terms.regressors > 0)))
        return level;
    if (!level || !persistence)
        return memcpy(new_values(axes), y->mean, axes->members.count * sizeof(double));
    for (size_t i = 0; i < axes->members.count; i++) {
        level[i] += persistence[i] * (y->mean[i] - axes->centre[y->subject]);
        double reach = MOST_ERRORS * y->unit / sqrt(fmax(1, axes->rows[i]));
        if (!isnan(level[i]) && !isnan(y->mean[i]))
            level[i] = tvseg_clamp(level[i], y->mean[i] - reach, y->mean[i] + reach);
        level[i] = blend(y->mean[i], axes->rows[i], level[i], TVSEG_FITTED_ROWS);
    }
    return level;
}

/* Rows with lag-1 correlation ρ make the variance of a mean (1 + ρ) / (1 − ρ) times as large, and
 * their squares have the correlation ρ².  This is the average for the `power` 1 or 2. */
static double noise_of(struct tvseg_axes *axes, const double *rhythm, double power)
{
    if (!rhythm)
        return 1;
    double *noise = new_values(axes);
    for (size_t i = 0; i < axes->members.count; i++) {
        double correlation = tvseg_clamp(pow(rhythm[i], power), 0, MOST_CORRELATION);
        noise[i] = (1 + correlation) / (1 - correlation);
    }
    return fmax(1, tvseg_axes_mean(axes, noise));
}

/* The level of a loud segment is less sure than that of a quiet one, so it is measured from the
 * centre in hypot(the segment's spread, the levels' spread).  The second term keeps levels that
 * are far apart from moving with the noise of the first. */
static void add_level(struct tvseg_axes *axes, const struct response *y, double *level,
                      const double *spread, double noise)
{
    double centre = tvseg_axes_mean(axes, level);
    double between = sqrt(tvseg_axes_variance(axes, level)) / y->unit;
    for (size_t i = 0; i < axes->members.count; i++) {
        double own = spread && !isnan(spread[i]) ? exp(spread[i]) : 1;
        level[i] = (level[i] - centre) / y->unit *
                   tvseg_clamp(hypot(1, between) / hypot(own, between), 1 / MOST_RESCALING,
                               MOST_RESCALING);
    }
    tvseg_axes_add(axes, "level_", y->name, level, noise, 1);
}

/* The sd of the line over the segment, with its sign. */
static void add_trend(struct tvseg_axes *axes, const struct response *y)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    double *trend =
        tvseg_axes_gather(axes, statistics->subjects[y->subject].of[TVSEG_STATISTIC_SLOPE]);
    if (!trend)
        return;
    for (size_t i = 0; i < axes->members.count; i++) {
        const struct tvseg_segment *segment = &statistics->segments->at[axes->members.at[i]];
        trend[i] *= (double)(segment->end - segment->start - 1) / sqrt(12) / y->unit;
    }
    tvseg_axes_add(axes, "trend_", y->name, trend, 1, 1);
}

/* The pooled spread within segments.  With spikes it may dwarf the steps that a robust fit finds. */
static double unit_of(struct tvseg_axes *axes, const struct response *y, bool robust)
{
    const double *spread = y->sigma && (y->terms.regressors > 0 || !y->sd) ? y->sigma
                           : y->sd                                         ? y->sd
                                                                           : y->rmssd;
    const double *level = y->mean ? y->mean : tvseg_axes_prediction(axes, y->subject);
    double between = level ? sqrt(tvseg_axes_variance(axes, level)) : 0;
    double within = spread ? root_mean_square(axes, spread) : between;
    if (robust && between > 0)
        within = fmin(within, between);
    return fmax(within, LEAST_UNIT * between);
}

/* Returns the response's unit.  Spikes set the spread and rhythm of a robust fit's segments, which
 * is just what that family was chosen to ignore. */
static double add_real(struct tvseg_axes *axes, struct response *y, bool robust)
{
    y->unit = unit_of(axes, y, robust);
    if (!(y->unit > 0))
        return NAN;
    y->least_spread =
        LEAST_SPREAD * fmax(y->unit, y->terms.regressors > 0 ? 0 : axes->scale[y->subject]);
    double *rhythm = robust ? NULL : rhythm_of(axes, y);
    double *spread = robust ? NULL : spread_of(axes, y);
    const double *persistence = persistence_of(axes, y);
    double *level = level_of(axes, y, persistence, robust);
    if (level)
        add_level(axes, y, level, spread,
                  fmax(noise_of(axes, rhythm, 1),
                       noise_of(axes, y->terms.only_lag ? NULL : persistence, 1)));
    add_trend(axes, y);
    if (spread) {
        tvseg_scale(axes->members.count, M_SQRT2, spread);
        tvseg_axes_add(axes, "spread_", y->name, spread, noise_of(axes, rhythm, 2), 1);
    }
    if (rhythm) {
        for (size_t i = 0; i < axes->members.count; i++)
            rhythm[i] = asin(rhythm[i]);
        tvseg_axes_add(axes, "rhythm_", y->name, rhythm, 1, 1);
    }
    return y->unit;
}

/* 2√rate, with the rate in counts for a row of the average exposure.  Returns the log rate's unit.
 */
static double add_count(struct tvseg_axes *axes, const struct response *y, bool exposed)
{
    size_t count = axes->members.count;
    double *rate = tvseg_axes_prediction(axes, y->subject);
    for (size_t i = 0; rate && i < count; i++)
        rate[i] = exp(rate[i]);
    if (!rate && !y->mean)
        return NAN;
    if (!rate)
        rate = memcpy(new_values(axes), y->mean, count * sizeof *rate);
    double fitted = tvseg_axes_mean(axes, rate);
    double average = y->mean ? axes->centre[y->subject] : fitted;
    bool comparable = y->mean && !exposed && y->terms.regressors == 0;
    for (size_t i = 0; i < count; i++) {
        double own = comparable ? y->mean[i] : NAN;
        rate[i] =
            2 * sqrt(blend(own, axes->rows[i], rate[i] * average / fitted, TVSEG_FITTED_ROWS));
    }
    /* Counts that vary more than Poisson's fix their rate less well. */
    double dispersion = comparable && y->sd ? pow(root_mean_square(axes, y->sd), 2) / average : 1;
    tvseg_axes_add(axes, "rate_", y->name, rate, fmax(1, dispersion), 1);
    return 1 / sqrt(average);
}

/* 2√probability, which makes distances Hellinger's.  Returns the logit's unit. */
static double add_class(struct tvseg_axes *axes, const struct response *y, double *probability)
{
    double average = tvseg_axes_mean(axes, probability);
    for (size_t i = 0; i < axes->members.count; i++)
        probability[i] = 2 * sqrt(probability[i]);
    tvseg_axes_add(axes, "prob_", y->name, probability, 1, 1);
    return 1 / sqrt(average);
}

static bool model_is(const struct tvseg_axes *axes, const char *name)
{
    const struct tvseg_segments *segments = axes->statistics->segments;
    size_t column = tvseg_columns_find(segments->columns, "model");
    return column != TVSEG_NONE && axes->members.count > 0 &&
           strcmp(tvseg_segments_text(segments, axes->members.at[0], column), name) == 0;
}

/* Adds a subject's own axes, and returns the unit of its model's predictions, or NaN. */
static double add_subject(struct tvseg_axes *axes, size_t subject)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    const struct tvseg_statistic *const *of = statistics->subjects[subject].of;
    struct response y = {
        .subject = subject,
        .name = statistics->subject_names.names[subject],
        .terms = terms_of(statistics, subject),
        .mean = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_MEAN]),
        .sd = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_SD]),
        .rmssd = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_RMSSD]),
        .sigma = tvseg_axes_gather(axes, of[TVSEG_STATISTIC_SIGMA]),
    };
    if (of[TVSEG_STATISTIC_PROB])
        return add_class(axes, &y, tvseg_axes_gather(axes, of[TVSEG_STATISTIC_PROB]));
    if (model_is(axes, "poisson"))
        return add_count(
            axes, &y, tvseg_columns_find(statistics->segments->columns, "exposure") != TVSEG_NONE);
    return add_real(axes, &y, model_is(axes, "robust"));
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
        factor = 1 / root_mean_square(axes, values);
    for (size_t i = 0; i < axes->members.count; i++) {
        values[i] *= factor;
        if (term->lag > 0 && real)
            values[i] = bounded(values[i], MOST_COEFFICIENT);
    }
}

/* A pair's statistic on its axis; NULL if a rhythm has taken its place. */
static double *place_pair(struct tvseg_axes *axes, const struct tvseg_statistic *pair,
                          const double *units)
{
    bool real = !model_is(axes, "poisson") && !model_is(axes, "softmax");
    if (real && pair->lag == 1 && pair->other == pair->subject && !model_is(axes, "robust") &&
        terms_of(axes->statistics, pair->subject).only_lag)
        return NULL;
    double *values = tvseg_axes_gather(axes, pair);
    if (pair->kind == TVSEG_STATISTIC_COEF) {
        scale_coefficient(axes, pair, units, real, values);
        return values;
    }
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] = atanh(bounded(values[i], MOST_CORRELATION));
    return values;
}

/* The votes go to those that vary most. */
static void add_pairs(struct tvseg_axes *axes, enum tvseg_statistic_kind kind, const double *units)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    double **values = tvseg_pool_alloc(&axes->pool, statistics->count, sizeof *values);
    double *variance = tvseg_pool_doubles(&axes->pool, statistics->count), total = 0;
    for (size_t s = 0; s < statistics->count; s++) {
        values[s] =
            statistics->at[s].kind == kind ? place_pair(axes, &statistics->at[s], units) : NULL;
        variance[s] = values[s] ? tvseg_axes_variance(axes, values[s]) : 0;
        total += variance[s];
    }
    for (size_t s = 0; s < statistics->count; s++) {
        if (variance[s] > 0)
            tvseg_axes_add(axes, "", statistics->at[s].name, values[s], 1,
                           fmin(1, VOTES_OF_PAIRS * variance[s] / total));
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
