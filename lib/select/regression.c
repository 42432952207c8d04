#include "select/regression.h"

#include <stdlib.h>

#include "base/simd.h"
#include "model/squares.h"
#include "noise/price.h"
#include "numeric/order.h"
#include "select/fits.h"
#include "select/likelihood.h"

/* A floor on the variance of a count or a class that a segment all but rules out. */
static const double LEAST_VARIANCE = 1e-12;

/* Above this lag-1 correlation, a regressor has a greater variance than its differences do. */
static const double SMOOTH = 0.5;

struct regression {
    const struct tvseg_design *raw;
    struct tvseg_design design; /* with its spikes filtered, and the signal's weights */
    struct tvseg_likelihood likelihood;
    struct tvseg_cost cost; /* the likelihood's own */
};

static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct regression *model = ((const struct tvseg_hypothesis *)context)->signal->model;
    model->cost.summarise(model->cost.context, start, end, stats);
}

static struct tvseg_line line_of(const struct regression *model, const double *stats, size_t column,
                                 const struct tvseg_noise *noise, double *scratch)
{
    const double *sums = stats + column * tvseg_marginal_layout(&model->design).size;
    double share = 1 - noise->serial * noise->serial;
    double factor = tvseg_serial_factor(noise->serial);
    double squares = tvseg_max(tvseg_residual_squares(&model->design, sums, scratch), 0);
    struct tvseg_noise discounted = *noise;
    discounted.spread_price *= factor;
    struct tvseg_line line = tvseg_line_of_squares(share * squares, sums[0],
                                                   (double)model->design.regressors, &discounted);
    line.cost /= factor;
    return line;
}

static void squares_losses(const void *context, size_t count, const struct tvseg_span *spans,
                           const double *stats, double *scratch, double *losses)
{
    const struct tvseg_hypothesis *hypothesis = context;
    const struct regression *model = hypothesis->signal->model;
    for (size_t i = 0; i < count; i++, stats += model->cost.stats_size) {
        losses[i] = 0;
        for (size_t j = 0; j < model->design.responses; j++)
            losses[i] += line_of(model, stats, j, &hypothesis->noise[j], scratch).cost;
    }
    tvseg_prices_add_brevity(hypothesis, count, spans, losses);
}

static double discount_of(const struct tvseg_signal *signal, const struct tvseg_noise *noise)
{
    double sum = 0;
    for (size_t j = 0; j < signal->columns; j++)
        sum += tvseg_long_run_variance(&noise[j]);
    return tvseg_max(sum / (double)signal->columns, 1);
}

static void discounted_losses(const void *context, size_t count, const struct tvseg_span *spans,
                              const double *stats, double *scratch, double *losses)
{
    const struct tvseg_hypothesis *hypothesis = context;
    const struct regression *model = hypothesis->signal->model;
    model->cost.losses(model->cost.context, count, spans, stats, scratch, losses);
    tvseg_scale(count, 1 / discount_of(hypothesis->signal, hypothesis->noise), losses);
    tvseg_prices_add_brevity(hypothesis, count, spans, losses);
}

/* Where the likelihood has no statistics, or groups them, the family reads the rows. */
static void fit_regression(const struct tvseg_signal *signal, const struct tvseg_noise *noise,
                           struct tvseg_span span, struct tvseg_segment_fit *fit)
{
    const struct regression *model = signal->model;
    const struct tvseg_family *family = model->likelihood.family;
    double loss = tvseg_memo_estimate(
        model->likelihood.memo, family,
        &(struct tvseg_block){&model->design, span.start, span.end, fit->stats, fit->scratch},
        fit->theta);
    if (!family->distribution->additive && model->cost.stats_size > 0)
        loss = tvseg_cost_loss(&model->cost, span.start, span.end, fit->stats, fit->scratch);
    loss /= discount_of(signal, noise) * (double)signal->columns;
    for (size_t j = 0; j < signal->columns; j++)
        fit->lines[j] = family->distribution->additive
                            ? line_of(model, fit->stats, j, &noise[j], fit->scratch)
                            : (struct tvseg_line){.readings = (double)(span.end - span.start),
                                                  .parameters = (double)model->design.regressors,
                                                  .variance = noise[j].variance,
                                                  .cost = loss};
}

TVSEG_KERNEL static void regression_residuals(const struct tvseg_signal *signal,
                                              const struct tvseg_segment_fit *fit, size_t column,
                                              size_t start, size_t count,
                                              enum tvseg_version version, double *residuals)
{
    const struct regression *model = signal->model;
    const struct tvseg_design *design = version == TVSEG_RAW ? model->raw : &model->design;
    const struct tvseg_distribution *distribution = model->likelihood.family->distribution;
    size_t m = signal->columns;
    if (distribution->additive) {
        for (size_t i = 0; i < count; i++)
            residuals[i] = tvseg_design_y(design, start + i)[column] -
                           tvseg_dot_strided(design->regressors, tvseg_design_x(design, start + i),
                                             fit->theta + column, m);
        return;
    }
    struct tvseg_fits fits = {model->likelihood.family, design, signal->theta_size, fit->theta, 0};
    double *means = tvseg_alloc(m, sizeof *means);
    size_t alike = design->x_stride || design->exposure ? 1 : count;
    for (size_t first = 0; first < count; first += alike) {
        tvseg_fits_expect(&fits, 0, start + first, start + first + 1, means);
        double scale = 1 / sqrt(tvseg_max(distribution->variance(means, column), LEAST_VARIANCE));
        for (size_t i = first; i < first + alike; i++)
            residuals[i] =
                (tvseg_design_observed(design, start + i, column) - means[column]) * scale;
    }
    free(means);
}

static void filter(struct tvseg_signal *signal, const struct tvseg_design *design,
                   const double *values, double *filtered)
{
    size_t p = design->responses;
    for (size_t j = 0; j < p; j++)
        signal->channels[j] = (struct tvseg_channel){
            values + j, filtered + j,    p,
            p,          signal->literal, .floor = tvseg_variance_floor(design, j)};
    tvseg_filter_spikes(signal->channels, p, design->rows);
}

/* Rough regressors make y jump without that being noise, so spikes are sought in the residuals of
 * one regression on the whole series.  Smooth regressors may be lags of y, whose residuals have a
 * spike at every change of level, so then spikes are sought in y itself. */
static void filter_responses(struct tvseg_signal *signal, struct regression *model, bool smooth)
{
    const struct tvseg_design *raw = model->raw;
    size_t rows = raw->rows, p = raw->responses;
    double *y = tvseg_pool_doubles(&signal->pool, rows * p);
    model->design.y = y;
    if (smooth) {
        filter(signal, raw, raw->y, y);
        return;
    }
    struct tvseg_fits whole =
        tvseg_fits_of(&tvseg_lsq, raw, &(struct tvseg_partition){&rows, 1}, NULL);
    double *residuals = tvseg_alloc(rows * p, sizeof *residuals);
    tvseg_fits_expect(&whole, 0, 0, rows, residuals);
    for (size_t i = 0; i < rows * p; i++)
        residuals[i] = raw->y[i] - residuals[i];
    filter(signal, raw, residuals, y);
    for (size_t i = 0; i < rows * p; i++)
        y[i] = raw->y[i] + (y[i] - residuals[i]);
    for (size_t j = 0; j < p; j++)
        signal->channels[j].raw = raw->y + j;
    free(residuals);
    free(whole.theta);
}

/* The effective number of parameters, which counts only the classes that occur.  Cutting a class of
 * N rows in two gains log 2 by chance if N is 1 or 2, and about 1/2 + 0.45/N for larger N.  A
 * parameter is worth a gain of 1/2.  With n regressors, each has N/n of the rows. */
static double free_logits(const struct tvseg_design *design)
{
    double n = (double)design->regressors, parameters = -n;
    double *tallies = tvseg_alloc(design->classes, sizeof *tallies);
    for (size_t row = 0; row < design->rows; row++)
        if (!isnan(design->y[row]))
            tallies[(size_t)design->y[row]]++;
    for (size_t c = 0; c < design->classes; c++)
        if (tallies[c] > 0)
            parameters += n * tvseg_min(2 * M_LN2, 1 + 0.9 * n / tallies[c]);
    free(tallies);
    return tvseg_max(parameters, 1);
}

/* GSL's lag-1 autocorrelation divides at every row, in long double, and takes longer than reading
 * the column did. */
static double lag_correlation(const double *x, size_t stride, size_t rows)
{
    double mean = 0, squares = 0, products = 0, before = 0;
    for (size_t row = 0; row < rows; row++)
        mean += x[row * stride] / (double)rows;
    for (size_t row = 0; row < rows; row++) {
        double value = x[row * stride] - mean;
        squares += value * value;
        products += value * before;
        before = value;
    }
    return products / squares;
}

/* Notes the largest lag-1 correlation of a regressor, and returns whether all are smooth. */
static bool note_persistence(struct tvseg_signal *signal, const struct tvseg_design *design)
{
    bool smooth = true;
    for (size_t i = design->intercept; i < design->regressors && design->x_stride; i++) {
        double correlation = lag_correlation(design->x + i, design->x_stride, design->rows);
        signal->persistence = tvseg_max(correlation, signal->persistence);
        smooth &= correlation > SMOOTH;
    }
    return smooth;
}

void tvseg_regression_open(struct tvseg_signal *signal, const struct tvseg_family *family,
                           const struct tvseg_design *design, size_t min_length, bool keeps_spikes)
{
    bool additive = family->distribution->additive;
    size_t m = tvseg_design_outputs(design);
    *signal = (struct tvseg_signal){
        .rows = design->rows,
        .columns = m,
        .min_length = min_length,
        .spreads = family->spread == TVSEG_SPREAD_FIXED ? TVSEG_NEVER : TVSEG_IF_IT_PAYS,
        .parameters =
            design->classes ? free_logits(design) : (double)(m * tvseg_more(design->regressors, 1)),
        .redundancy = design->classes || family->distribution->circular ? 1 : 0,
        .joint = !additive,
        .literal = keeps_spikes,
        .theta_size = m * design->regressors + 1,
        .fit = fit_regression,
        .residuals = regression_residuals};
    struct regression *model = tvseg_pool_alloc(&signal->pool, 1, sizeof *model);
    tvseg_signal_weigh(signal, design->weight);
    *model = (struct regression){
        design, *design,
        .likelihood = {.family = additive ? &tvseg_lsq : family, .design = &model->design}};
    model->design.weight = signal->weight;
    signal->model = model;
    signal->grain = tvseg_more(tvseg_likelihood_grain(&model->likelihood), min_length);
    signal->channels = tvseg_pool_alloc(&signal->pool, m, sizeof *signal->channels);
    bool smooth = note_persistence(signal, design);
    if (additive)
        filter_responses(signal, model, smooth);
    for (size_t j = 0; !additive && j < m; j++)
        signal->channels[j] = (struct tvseg_channel){.floor = LEAST_VARIANCE, .jitter = 1};
    signal->sums.cost = model->cost = tvseg_likelihood_cost(&model->likelihood, &signal->pool);
    signal->sums.cost.summarise = summarise;
    signal->sums.cost.losses = additive ? squares_losses : discounted_losses;
    tvseg_signal_summarise(signal);
}

void tvseg_regression_search(struct tvseg_hypothesis *hypothesis)
{
    const struct regression *model = hypothesis->signal->model;
    struct tvseg_goal goal = tvseg_hypothesis_goal(hypothesis);
    goal.price *= discount_of(hypothesis->signal, hypothesis->noise);
    free(hypothesis->partition.ends);
    hypothesis->partition =
        tvseg_likelihood_search(&(struct tvseg_sums){.cost = model->cost}, &goal);
}
