/* Setting up a judge: what can be known of the noise before any change is. */
#include "select/judge.h"

#include <float.h>
#include <gsl/gsl_sf_psi.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "model/squares.h"
#include "numeric/order.h"
#include "select/spikes.h"

enum {
    PERSISTENCE_ROWS = 512, /* give a correlation to ±0.05 */
    /* So many rows in a row are a segment and no spike. */
    SPIKE_COMPANY = 3,
    HEAVY_SPIKE_COMPANY = 5,
    SURCHARGED_LENGTHS = 8, /* times the least; from there on the surcharge falls as 1/n */
};

/* A segment's variance is raised by this share of that of the series' quietest runs, the tenth
 * part of them.  A few rows that agree by luck then gain little. */
static const double FLOOR_SHARE = 0.01, QUIET_QUANTILE = 0.1;
/* The error of a loss, as a share of the whole series' sum of squares. */
static const double ROUNDING = 16 * DBL_EPSILON;

static bool is_squares(const struct tvseg_family *family)
{
    return family->response == TVSEG_RESPONSE_REAL && family->spread == TVSEG_SPREAD_FIXED;
}

static const double *weights_of_mean_one(const struct tvseg_design *design, struct tvseg_pool *pool)
{
    if (!design->weight)
        return NULL;
    double *weights = tvseg_pool_doubles(pool, design->rows);
    double mean = gsl_stats_mean(design->weight, 1, design->rows);
    for (size_t t = 0; t < design->rows; t++)
        weights[t] = design->weight[t] / mean;
    return weights;
}

/* A covariance fitted to few rows flatters them.  With k regressors, n rows' least loss falls short
 * of their true one by −(n/2) Σ_i [ψ((n − k − i)/2) − log(n/2)], over i below p for a full
 * covariance and with i = 0 for each response otherwise.  The surcharge is that less its limit d/2,
 * which the price allows for. */
static void surcharge_short_runs(struct tvseg_judge *judge)
{
    const struct tvseg_family *family = judge->likelihood.family;
    const struct tvseg_design *design = &judge->design;
    size_t least = family->min_length(design), count = SURCHARGED_LENGTHS * least;
    double *surcharges = tvseg_pool_doubles(&judge->pool, count);
    for (size_t rows = count; rows-- > 1;) {
        double n = (double)tvseg_more(rows, least), shortfall = 0;
        for (size_t i = 0; i < design->responses; i++) {
            size_t fitted = design->regressors + (family->spread == TVSEG_SPREAD_FULL ? i : 0);
            shortfall -= n / 2 * (gsl_sf_psi((n - (double)fitted) / 2) - log(n / 2));
        }
        surcharges[rows] = shortfall - (double)family->dimension(design) / 2;
    }
    judge->likelihood.surcharges = surcharges;
    judge->likelihood.surcharge_count = count;
}

/* A quantile of a response's variance over the runs where it is above `least`, or 0. */
static double variance_of_runs(const struct tvseg_cleaned *cleaned, size_t responses, size_t j,
                               double least, double quantile)
{
    double *variances = tvseg_alloc(cleaned->runs, sizeof *variances), result = 0;
    size_t count = 0;
    for (size_t run = 0; run < cleaned->runs; run++) {
        variances[count] = cleaned->variances[run * responses + j];
        count += variances[count] > least;
    }
    if (count > 0)
        result = gsl_stats_select(variances, 1, count, (size_t)(quantile * (double)count));
    free(variances);
    return result;
}

/* A variance under which rounding can't pass for a gain. */
static double rounding_variance(const struct tvseg_design *design, const double *stats,
                                const struct tvseg_family *family, size_t j)
{
    bool joint = family->spread == TVSEG_SPREAD_FULL;
    struct tvseg_squares_layout at =
        joint ? tvseg_joint_layout(design) : tvseg_marginal_layout(design);
    return ROUNDING * stats[at.yy + j * (joint ? design->responses + 1 : at.size)];
}

static void guess_noise(struct tvseg_judge *judge, const struct tvseg_cleaned *cleaned)
{
    const struct tvseg_family *family = judge->likelihood.family;
    struct tvseg_design *design = &judge->design;
    size_t p = design->responses;
    double *stats = tvseg_pool_doubles(&judge->pool, judge->sums.cost.stats_size);
    judge->least_variances = tvseg_pool_doubles(&judge->pool, p);
    tvseg_sums_get(&judge->sums, 0, design->rows, stats);
    for (size_t j = 0; j < design->responses; j++) {
        if (family->response == TVSEG_RESPONSE_COUNT) {
            judge->discount = fmax(judge->discount, variance_of_runs(cleaned, p, j, 0, 0.5));
            continue;
        }
        double rounding = rounding_variance(design, stats, family, j);
        double least = fmax(tvseg_variance_floor(design, j) + rounding, DBL_MIN);
        if (is_squares(family))
            judge->variances[j] = fmax(variance_of_runs(cleaned, p, j, rounding, 0.5), least);
        else
            least += FLOOR_SHARE * variance_of_runs(cleaned, p, j, rounding, QUIET_QUANTILE);
        judge->least_variances[j] = least;
    }
    if (family->response == TVSEG_RESPONSE_REAL)
        design->variance_floor = judge->least_variances;
}

/* Only the classes that occur are free.  Halving a class of N rows gains log 2 by chance if N is 1
 * or 2, and tends to a half about as 0.45/N; with regressors, each has its share of the rows. */
static void count_classes(struct tvseg_judge *judge)
{
    const struct tvseg_design *design = &judge->design;
    double n = (double)design->regressors, *tallies = tvseg_alloc(design->classes, sizeof *tallies);
    for (size_t row = 0; row < design->rows; row++)
        tallies[(size_t)design->y[row]]++;
    judge->parameters = -n;
    for (size_t c = 0; c < design->classes; c++)
        if (tallies[c] > 0) {
            judge->parameters += n;
            judge->rarity += n * fmin(M_LN2 - 0.5, 0.45 * n / tallies[c]);
        }
    free(tallies);
}

static double persistence_of(const struct tvseg_design *design)
{
    size_t rows = tvseg_fewer(design->rows, PERSISTENCE_ROWS);
    double largest = 0;
    for (size_t i = design->intercept; i < design->regressors && design->x_stride; i++)
        largest =
            fmax(largest, gsl_stats_lag1_autocorrelation(design->x + i, design->x_stride, rows));
    return largest;
}

/* Half as many rows again as fit a covariance exactly leave it enough freedom to be judged. */
static size_t least_length(const struct tvseg_family *family, const struct tvseg_design *design,
                           size_t company)
{
    size_t least = family->min_length(design);
    return family->spread == TVSEG_SPREAD_FIXED ? least + company - 1 : least + least / 2 + 2;
}

/* The likelihood and its sums, on the judge's design as it stands. */
static void build_sums(struct tvseg_judge *judge, const struct tvseg_family *family)
{
    if (is_squares(family))
        judge->variances = tvseg_pool_doubles(&judge->pool, judge->design.responses);
    /* Without its spikes, a series has no use for a robust loss. */
    judge->likelihood =
        (struct tvseg_likelihood){.family = is_squares(family) ? &tvseg_lsq : family,
                                  .design = &judge->design,
                                  .variances = judge->variances};
    struct tvseg_cost cost = tvseg_likelihood_cost(&judge->likelihood, &judge->pool);
    tvseg_sums_build(&judge->sums, &cost);
}

void tvseg_judge_open(struct tvseg_judge *judge, const struct tvseg_family *family,
                      const struct tvseg_design *design, size_t min_length)
{
    size_t company = family->heavy_tailed ? HEAVY_SPIKE_COMPANY : SPIKE_COMPANY;
    if (min_length > 0)
        company = tvseg_fewer(company, min_length);
    *judge = (struct tvseg_judge){
        .design = *design,
        .min_length = min_length ? tvseg_more(min_length, family->min_length(design))
                                 : least_length(family, design, company),
        .parameters = (double)family->dimension(design),
        .discount = 1,
        .freedom = INFINITY,
        .persistence = persistence_of(design)};
    judge->design.weight = weights_of_mean_one(design, &judge->pool);
    if (design->classes || family->distribution->circular) { /* which have no spikes */
        build_sums(judge, family);
        if (design->classes)
            count_classes(judge);
        return;
    }
    struct tvseg_cleaned cleaned = tvseg_without_spikes(family, &judge->design, company);
    judge->design.y = tvseg_pool_adopt(&judge->pool, cleaned.y);
    judge->spike_kurtosis = cleaned.kurtosis;
    build_sums(judge, family);
    guess_noise(judge, &cleaned);
    free(cleaned.variances);
    if (family->spread != TVSEG_SPREAD_FIXED)
        surcharge_short_runs(judge);
}

void tvseg_judge_close(struct tvseg_judge *judge)
{
    tvseg_sums_free(&judge->sums);
    free(judge->residuals.sums);
    free(judge->credits);
    tvseg_pool_free(&judge->pool);
}
