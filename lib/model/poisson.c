/* Counts.  With η = wᵀx the log rate and e the exposure, f = e exp(η) − yη for each response. */
#include <math.h>

#include "model/linear.h"
#include "numeric/order.h"

/* A response's statistics: Σ we, Σ wy, Σ w, and the rows that have it. */
enum { EXPOSURE, EVENTS, WEIGHT, PRESENT, STATS };

/* A log rate beyond this comes of extrapolation, and its exponential must stay finite. */
static const double GREATEST_LOG_RATE = 300;

static size_t stats_size(const struct tvseg_design *design)
{
    return tvseg_design_is_level(design) ? STATS * design->responses : 0;
}

static void accumulate(const struct tvseg_design *design, size_t start, size_t end, double *stats)
{
    for (size_t j = 0; j < design->responses; j++, stats += STATS)
        for (size_t t = start; t < end; t++) {
            double y = tvseg_design_y(design, t)[j], weight = tvseg_design_weight(design, t);
            if (isnan(y))
                continue;
            stats[EXPOSURE] += weight * tvseg_design_exposure(design, t);
            stats[EVENTS] += weight * y;
            stats[WEIGHT] += weight;
            stats[PRESENT]++;
        }
}

/* The loss of `events` where `expected` were expected, and its derivatives as number `index`. */
static double term(const struct tvseg_predictors *at, size_t index, double eta, double expected,
                   double events)
{
    at->slope[index] = expected - events;
    at->curvature[index] = expected;
    return expected - events * eta;
}

static double rows(const struct tvseg_design *design, const struct tvseg_predictors *at)
{
    size_t p = design->responses;
    double sum = 0, rate = 0;
    for (size_t j = 0; j < p; j++)
        for (size_t t = at->start, i = 0; t < at->end; t++, i++) {
            double y = tvseg_design_y(design, t)[j], weight = tvseg_design_weight(design, t);
            double eta = at->eta[i * at->stride + j];
            if (i == 0 || at->stride)
                rate = exp(eta);
            if (isnan(y))
                term(at, i * p + j, eta, 0, 0);
            else
                sum += term(at, i * p + j, eta, weight * tvseg_design_exposure(design, t) * rate,
                            weight * y);
        }
    return sum;
}

static double pooled(const struct tvseg_design *design, const double *stats,
                     const struct tvseg_predictors *at)
{
    double sum = 0;
    for (size_t j = 0; j < design->responses; j++, stats += STATS) {
        double expected = stats[PRESENT] > 0 ? stats[EXPOSURE] * exp(at->eta[j]) : 0;
        sum += term(at, j, at->eta[j], expected, stats[EVENTS]);
    }
    return sum;
}

/* Where nothing happened, half an event did, in a row of average weight. */
static void level(size_t outputs, const double *stats, double *eta)
{
    for (size_t j = 0; j < outputs; j++, stats += STATS)
        if (!(stats[PRESENT] > 0 && stats[EXPOSURE] > 0))
            eta[j] = 0;
        else if (stats[EVENTS] > 0)
            eta[j] = log(stats[EVENTS] / stats[EXPOSURE]);
        else
            eta[j] = log(stats[WEIGHT] / stats[PRESENT] / 2 / stats[EXPOSURE]);
}

TVSEG_LINEAR_FUNCTIONS(.rows = rows, .pooled = pooled)

static double estimate(const struct tvseg_block *block, double *theta)
{
    return tvseg_linear_estimate(&tvseg_poisson, &LINK, block, STATS * block->design->responses,
                                 level, theta);
}

static double least_loss(const struct tvseg_block *block)
{
    const double *stats = block->stats;
    double sum = 0;
    for (size_t j = 0; j < block->design->responses; j++, stats += STATS)
        if (stats[EVENTS] > 0)
            sum += stats[EVENTS] * (1 - log(stats[EVENTS] / stats[EXPOSURE]));
    return sum;
}

static void inverse_link(size_t outputs, double exposure, double *values)
{
    for (size_t j = 0; j < outputs; j++)
        values[j] = exposure * exp(tvseg_min(GREATEST_LOG_RATE, values[j]));
}

static double variance(const double *means, size_t j)
{
    return means[j];
}

static const struct tvseg_distribution COUNTS = {
    .inverse_link = inverse_link,
    .variance = variance,
};

const struct tvseg_family tvseg_poisson = {
    .name = "poisson",
    .distribution = &COUNTS,
    .response = TVSEG_RESPONSE_COUNT,
    .stats_size = stats_size,
    .accumulate = accumulate,
    .estimate = estimate,
    .least_loss = least_loss,
    TVSEG_LINEAR_MEMBERS,
};
