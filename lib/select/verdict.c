/* A judge's prices and p-values, from the residuals of a partition.  The constants were chosen on
 * the simulations of test/bench/stated.c and test/bench/evidence.c. */
#include "select/judge.h"

#include <stdlib.h>

#include "select/edges.h"
#include "select/scan.h"

/* Of a false change anywhere in a series. */
static const double CHANCE = 0.01;
/* The segments share that chance, but no more than this many: among thousands of real changes, one
 * false in 3,000 does less harm than a price that loses the weaker half. */
static const double MOST_SHARERS = 30;
/* Squares that vary more than those of an exponential come of bursts, which are changes. */
static const double HEAVIEST_TAILS = 4;
/* Spikes are gone from the squares, but tell of what is left: half their share of them counts. */
static const double SPIKE_TAILS = 0.25;
/* Here the tails are already taken to fall no faster than e^−z. */
static const double GREATEST_KURTOSIS = 12;
/* The Poisson likelihood knows its own tails; only counts this much wider than it have others. */
static const double OVERDISPERSED = 1.2;
/* Bernstein's inequality is a bound, and about half of what it allows occurs. */
static const double BURDEN_SHARE = 0.5;
/* What a regression on a random walk gains by chance, beyond one on white noise. */
static const double PERSISTENCE_PRICE = 2.5;
/* With less correlation than this, an edge says little that the levels don't. */
static const double LEAST_SERIAL = 0.2;
/* A segment's variance is taken as if it had this many more rows of the series' noise. */
static const double PRIOR_ROWS = 4;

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
    double d = judge->parameters;
    double overlap = judge->residuals.overlap;
    double scale = 1 + sqrt((double)(design->responses - 1) * overlap);
    double parameters = fmax(d * (1 + overlap) / scale / scale, 1);
    return (struct null_law){
        {parameters, (double)design->rows / (double)segments, (double)judge->min_length},
        scale,
        fmax(d - scale * parameters, 0) / 2 + judge->rarity};
}

/* The price if the noise were just what the judge's likelihood says. */
static double plain_price(const struct null_law *law, size_t segments)
{
    return law->offset +
           law->scale * tvseg_scan_price(&law->scan, CHANCE / fmin((double)segments, MOST_SHARERS));
}

static double persistence_price(const struct tvseg_judge *judge)
{
    return PERSISTENCE_PRICE * judge->persistence * judge->persistence;
}

/* A gain g under an estimated variance is as rare as (ν/2) log(1 + 2g/ν) under a known one. */
double tvseg_judge_price(const struct tvseg_judge *judge, size_t segments)
{
    struct null_law law = null_law_of(judge, segments);
    double price = plain_price(&law, segments) + persistence_price(judge);
    if (judge->freedom < INFINITY)
        price = judge->freedom / 2 * expm1(2 * price / judge->freedom);
    return price * judge->discount;
}

/* The mean of a few rows keeps their heavy tails.  By Bernstein's inequality, n rows' gain g is as
 * rare as a Gaussian's g/(1 + κ√(2g/n)), with κ² near a twelfth of the excess kurtosis.  A segment
 * has to gain two prices, and so it is asked for that much more. */
static double burden_of(const struct tvseg_judge *judge, size_t segments, double kurtosis)
{
    struct null_law law = null_law_of(judge, segments);
    double usual = law.offset + law.scale * law.scan.parameters / 2;
    double gain = 2 * (plain_price(&law, segments) - usual);
    return BURDEN_SHARE * sqrt(kurtosis / 12) * gain * sqrt(2 * gain) * judge->discount;
}

/* Returns the response's discount, unless that is taken up in its variance. */
static double allow_for(struct tvseg_judge *judge, size_t response,
                        const struct tvseg_noise_summary *noise)
{
    if (judge->variances) {
        /* The mean of 1/s² is 1/σ² times ν/(ν − 2). */
        double variance = noise->variance * noise->freedom / fmax(noise->freedom - 2, 1);
        judge->variances[response] =
            fmax(variance * noise->long_run, judge->least_variances[response]);
        return 1;
    }
    if (judge->likelihood.family->spread == TVSEG_SPREAD_FIXED)
        return noise->long_run * fmax(noise->variance, 1);
    return fmax(noise->long_run,
                fmin(noise->tails + SPIKE_TAILS * judge->spike_kurtosis, HEAVIEST_TAILS));
}

/* Only a real response has steps that its noise alone sets the size of. */
static void credit_edges(struct tvseg_judge *judge, const double *serials)
{
    const struct tvseg_design *design = &judge->design;
    free(judge->credits);
    judge->likelihood.credits = judge->credits = NULL;
    if (judge->serial < LEAST_SERIAL || judge->likelihood.family->response != TVSEG_RESPONSE_REAL)
        return;
    judge->likelihood.credits = judge->credits = tvseg_alloc(design->rows, sizeof(double));
    for (size_t j = 0; j < design->responses; j++)
        if (serials[j] >= LEAST_SERIAL)
            tvseg_credit_edges(design, j, (double)design->rows / (double)judge->residuals.segments,
                               serials[j] * judge->discount, judge->credits);
}

void tvseg_judge_hear(struct tvseg_judge *judge, const struct tvseg_partition *partition)
{
    const struct tvseg_family *family = judge->likelihood.family;
    size_t p = judge->design.responses;
    double freedom = 0, kurtosis = 0, discounts = 0, squared_discounts = 0;
    double *serials = tvseg_alloc(p, sizeof *serials);
    free(judge->residuals.sums);
    judge->residuals = tvseg_residuals_of(family, &judge->design, partition);
    judge->serial = 0;
    for (size_t j = 0; j < p; j++) {
        struct tvseg_noise_summary noise = tvseg_residuals_summary(&judge->residuals, j);
        double discount = allow_for(judge, j, &noise);
        discounts += discount;
        squared_discounts += discount * discount;
        freedom += fmax(noise.freedom - (double)(partition->count - 1), 1);
        serials[j] = noise.serial;
        judge->serial = fmax(judge->serial, noise.serial);
        if (family->response == TVSEG_RESPONSE_REAL || noise.variance > OVERDISPERSED)
            kurtosis += fmin(noise.kurtosis + judge->spike_kurtosis, GREATEST_KURTOSIS);
    }
    judge->discount = squared_discounts / discounts;
    judge->freedom = judge->variances ? freedom : INFINITY;
    judge->likelihood.burden = burden_of(judge, partition->count, kurtosis / (double)p);
    credit_edges(judge, serials);
    free(serials);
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
    gain -= persistence_price(judge);
    gain = (gain - law.offset) / law.scale;
    if (partition->count == 2)
        return tvseg_scan_p_value(&law.scan, gain);
    double before = (double)(partition->ends[k] - tvseg_partition_start(partition, k));
    double after = (double)(partition->ends[k + 1] - partition->ends[k]);
    return tvseg_scan_p_value_among(&law.scan, gain, before * after / (before + after));
}
