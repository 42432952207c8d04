#include "select/judge.h"

#include <float.h>
#include <gsl/gsl_sf_psi.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "model/squares.h"
#include "numeric/order.h"
#include "select/scan.h"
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
/* Squares that vary more than those of an exponential come of bursts, which are changes. */
static const double HEAVIEST_TAILS = 4;
/* A segment's variance is taken as if it had this many more rows of the series' noise. */
static const double PRIOR_ROWS = 4;

static const double GREATEST_KURTOSIS = 12;
static const double OVERDISPERSED = 1.2;
static const double BURDEN_SHARE = 0.5;
static const double PERSISTENCE_PRICE = 2.5;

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
        double n = (double)(rows > least ? rows : least), shortfall = 0;
        for (size_t i = 0; i < design->responses; i++) {
            size_t fitted = design->regressors + (family->spread == TVSEG_SPREAD_FULL ? i : 0);
            shortfall -= n / 2 * (gsl_sf_psi((n - (double)fitted) / 2) - log(n / 2));
        }
        surcharges[rows] = shortfall - (double)family->dimension(design) / 2;
    }
    judge->likelihood.surcharges = surcharges;
    judge->likelihood.surcharge_count = count;
}

/* A quantile of a response's variance in the runs where it is above `least`; 0 if there are none.
 */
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

void tvseg_judge_open(struct tvseg_judge *judge, const struct tvseg_family *family,
                      const struct tvseg_design *design, size_t min_length)
{
    *judge = (struct tvseg_judge){.design = *design, .discount = 1, .freedom = INFINITY};
    size_t company = family->heavy_tailed ? HEAVY_SPIKE_COMPANY : SPIKE_COMPANY;
    if (min_length > 0 && min_length < company)
        company = min_length;
    size_t least = min_length ? family->min_length(design) : least_length(family, design, company);
    judge->min_length = min_length > least ? min_length : least;
    judge->persistence = persistence_of(design);
    judge->design.weight = weights_of_mean_one(design, &judge->pool);
    struct tvseg_cleaned cleaned = {0};
    if (family->response != TVSEG_RESPONSE_CLASS) {
        cleaned = tvseg_without_spikes(family, &judge->design, company);
        judge->spike_kurtosis = cleaned.kurtosis;
        judge->design.y = tvseg_pool_adopt(&judge->pool, cleaned.y);
    }
    judge->least_variances = tvseg_pool_doubles(&judge->pool, design->responses);
    if (is_squares(family))
        judge->variances = tvseg_pool_doubles(&judge->pool, design->responses);
    /* Without its spikes, a series has no use for a robust loss. */
    judge->likelihood =
        (struct tvseg_likelihood){.family = is_squares(family) ? &tvseg_lsq : family,
                                  .design = &judge->design,
                                  .variances = judge->variances};
    struct tvseg_cost cost = tvseg_likelihood_cost(&judge->likelihood);
    tvseg_sums_build(&judge->sums, &cost);
    if (family->response != TVSEG_RESPONSE_CLASS)
        guess_noise(judge, &cleaned);
    free(cleaned.variances);
    if (family->spread != TVSEG_SPREAD_FIXED)
        surcharge_short_runs(judge);
}

void tvseg_judge_close(struct tvseg_judge *judge)
{
    tvseg_sums_free(&judge->sums);
    free(judge->residuals.sums);
    tvseg_pool_free(&judge->pool);
}

void tvseg_judge_hear(struct tvseg_judge *judge, const struct tvseg_partition *partition)
{
    const struct tvseg_family *family = judge->likelihood.family;
    size_t p = judge->design.responses;
    free(judge->residuals.sums);
    judge->residuals = tvseg_residuals_of(family, &judge->design, partition);
    double freedom = 0, discounts = 0, squared_discounts = 0;
    judge->serial = judge->kurtosis = 0;
    for (size_t j = 0; j < p; j++) {
        struct tvseg_noise_summary noise = tvseg_residuals_summary(&judge->residuals, j);
        double discount = noise.long_run;
        judge->serial = fmax(judge->serial, noise.serial);
        if (family->response == TVSEG_RESPONSE_REAL || noise.variance > OVERDISPERSED)
            judge->kurtosis +=
                fmin(noise.kurtosis + judge->spike_kurtosis, GREATEST_KURTOSIS) / (double)p;
        freedom += fmax(noise.freedom - (double)partition->count + 1, 1);
        if (is_squares(family)) {
            /* The mean of 1/s² is that of 1/σ² times ν/(ν − 2). */
            double variance = noise.variance * noise.freedom / fmax(noise.freedom - 2, 1);
            judge->variances[j] = fmax(variance * noise.long_run, judge->least_variances[j]);
            discount = 1;
        } else if (family->spread == TVSEG_SPREAD_FIXED) {
            discount *= fmax(noise.variance, 1);
        } else {
            discount =
                fmax(discount, fmin(noise.tails + judge->spike_kurtosis / 4, HEAVIEST_TAILS));
        }
        discounts += discount;
        squared_discounts += discount * discount;
    }
    judge->discount = squared_discounts / discounts;
    judge->freedom = is_squares(family) ? freedom : INFINITY;
}

/* Correlated responses make twice the gain a weighted sum of χ².  It is taken as 2 × offset + scale
 * × one χ², with the same mean and variance, and the scale of the largest weight that the
 * correlations allow. */
struct null_law {
    struct tvseg_scan scan;
    double scale, offset;
};

static struct null_law null_law_of(const struct tvseg_judge *judge, size_t segments)
{
    const struct tvseg_design *design = &judge->design;
    double d = (double)judge->likelihood.family->dimension(design);
    if (design->classes)
        d -= (double)design->regressors;
    double overlap = judge->residuals.overlap;
    double scale = 1 + sqrt((double)(design->responses - 1) * overlap);
    double parameters = fmax(d * (1 + overlap) / scale / scale, 1);
    return (struct null_law){
        {parameters, (double)design->rows / (double)segments, (double)judge->min_length},
        scale,
        fmax(d - scale * parameters, 0) / 2};
}

/* A gain g under an estimated variance is as rare as (ν/2) log(1 + 2g/ν) under a known one. */
double tvseg_judge_price(struct tvseg_judge *judge, size_t segments, double chance)
{
    struct null_law law = null_law_of(judge, segments);
    double price = law.offset + law.scale * tvseg_scan_price(&law.scan, chance / (double)segments);
    double kappa = sqrt(judge->kurtosis / 12),
           excess = price - law.scan.parameters / 2 * law.scale - law.offset;
    judge->likelihood.burden = BURDEN_SHARE * kappa * 4 * excess * sqrt(excess) * judge->discount;
    price += PERSISTENCE_PRICE * judge->persistence * judge->persistence;
    if (judge->freedom < INFINITY)
        price = judge->freedom / 2 * expm1(2 * price / judge->freedom);
    return price * judge->discount;
}

/* Welch's variance of a difference of means, or the two sides' pooled one if that is more: a short
 * side says little of its own noise.  Each goes down by its standard error. */
double tvseg_judge_local_discount(const struct tvseg_judge *judge, size_t k)
{
    const struct tvseg_residuals *residuals = &judge->residuals;
    double rows[2] = {0}, ratio[2] = {0};
    for (size_t side = 0; side < 2; side++) {
        for (size_t j = 0; j < residuals->columns; j++) {
            double count = residuals->sums[(k + side) * residuals->columns + j].count;
            double variance = tvseg_residuals_variance(residuals, k + side, j);
            variance /= judge->variances ? judge->variances[j] : judge->discount;
            rows[side] += count;
            ratio[side] += isnan(variance) ? count : count * variance;
        }
        ratio[side] = (ratio[side] + PRIOR_ROWS) / (rows[side] + PRIOR_ROWS);
        ratio[side] /= 1 + sqrt(2 / (rows[side] + PRIOR_ROWS));
    }
    double welch = ratio[0] * rows[1] + ratio[1] * rows[0];
    double pooled = ratio[0] * rows[0] + ratio[1] * rows[1];
    return fmax(fmax(welch, pooled) / (rows[0] + rows[1]), 1);
}

double tvseg_judge_p_value(const struct tvseg_judge *judge, const struct tvseg_partition *partition,
                           size_t k, double gain)
{
    struct null_law law = null_law_of(judge, 1);
    gain /= judge->discount * tvseg_judge_local_discount(judge, k);
    if (judge->freedom < INFINITY)
        gain = judge->freedom / 2 * log1p(2 * fmax(gain, 0) / judge->freedom);
    gain -= PERSISTENCE_PRICE * judge->persistence * judge->persistence;
    gain = (gain - law.offset) / law.scale;
    if (partition->count == 2)
        return tvseg_scan_p_value(&law.scan, gain);
    double before = (double)(partition->ends[k] - tvseg_partition_start(partition, k));
    double after = (double)(partition->ends[k + 1] - partition->ends[k]);
    return tvseg_scan_p_value_among(&law.scan, gain, before * after / (before + after));
}
