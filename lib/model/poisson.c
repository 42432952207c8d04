/* Counts.  With η = wᵀx the log rate and e the exposure, f = e exp(η) − yη for each response.
 * In a generative model they are negative binomial, with variance μ + tail μ². */
#include <math.h>

#include "model/linear.h"
#include "numeric/order.h"
#include "numeric/random.h"
#include "numeric/student.h"

/* A response's statistics: Σ we, Σ wy, Σ w, and the rows that have it. */
enum { EXPOSURE, EVENTS, WEIGHT, PRESENT, STATS };

/* A log rate beyond this comes of extrapolation, and its exponential must stay finite. */
static const double GREATEST_LOG_RATE = 300;

/* What stands for no events at all, so that the log rate is finite. */
static const double PSEUDO_COUNT = 0.5;

/* Counts with a larger mean overflow GSL's unsigned int, and are as good as normal. */
static const double LARGEST_DRAWN_MEAN = 1e9;

/* Counts are called overdispersed beyond this score, which is normal if they are not. */
static const double OVERDISPERSED = 3;

/* A gamma law of shape 1/100 is all but a point at 0, and nothing wider is of use. */
static const double MOST_TAIL = 100;

static size_t stats_size(const struct tvseg_design *design)
{
    return tvseg_design_is_level(design) ? STATS * design->responses : 0;
}

static void accumulate(const struct tvseg_design *design, size_t start, size_t end, double *stats)
{
    for (size_t j = 0; j < design->responses; j++, stats += STATS) {
        double exposure = 0, events = 0, weights = 0, present = 0;
        for (size_t t = start; t < end; t++) {
            double y = tvseg_design_y(design, t)[j], weight = tvseg_design_weight(design, t);
            if (isnan(y))
                continue;
            exposure += weight * tvseg_design_exposure(design, t);
            events += weight * y;
            weights += weight;
            present++;
        }
        stats[EXPOSURE] += exposure;
        stats[EVENTS] += events;
        stats[WEIGHT] += weights;
        stats[PRESENT] += present;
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

/* The log rate.  A block without events is given the pseudo-count, as if in a row of average
 * weight. */
static void level(size_t outputs, const double *stats, double *eta)
{
    for (size_t j = 0; j < outputs; j++, stats += STATS)
        if (!(stats[PRESENT] > 0 && stats[EXPOSURE] > 0))
            eta[j] = 0;
        else if (stats[EVENTS] > 0)
            eta[j] = log(stats[EVENTS] / stats[EXPOSURE]);
        else
            eta[j] = log(stats[WEIGHT] / stats[PRESENT] * PSEUDO_COUNT / stats[EXPOSURE]);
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

static double constant_predictor(double value, double exposure)
{
    return value == 0 ? log(PSEUDO_COUNT / exposure) : NAN;
}

static double stabilise(double mean)
{
    return 2 * sqrt(mean);
}

/* With r = 1/tail, P(y) = Γ(y + r) / (Γ(r) y!) × (μ/r)ʸ / (1 + μ/r)ʸ⁺ʳ. */
static double log_density(const struct tvseg_row_law *law, const double *y)
{
    double sum = 0, tail = law->tail;
    for (size_t a = 0; a < law->present_count; a++) {
        size_t j = law->present[a];
        double count = y[j], log_mean = law->predictor[j] + log(law->exposure);
        sum += count * log_mean - tvseg_log_gamma(count + 1);
        if (tail == 0)
            sum -= exp(log_mean);
        else
            sum += tvseg_log_gamma(count + 1 / tail) - tvseg_log_gamma(1 / tail) +
                   count * log(tail) - (count + 1 / tail) * log1p(tail * exp(log_mean));
    }
    return sum;
}

static void draw(const struct tvseg_row_law *law, gsl_rng *random, double *y)
{
    for (size_t j = 0; j < law->responses; j++) {
        double mean =
            law->exposure * exp(law->predictor[j]) * tvseg_random_mixing(random, law->tail);
        y[j] = mean <= LARGEST_DRAWN_MEAN ? gsl_ran_poisson(random, mean)
                                          : round(mean + gsl_ran_gaussian(random, sqrt(mean)));
    }
}

/* E[(y − μ)² − y] = tail μ², and for Poisson counts its variance is 2μ². */
static double estimate_tail(const struct tvseg_design *design, const double *means)
{
    double excess = 0, squares = 0;
    for (size_t i = 0; i < design->rows * design->responses; i++) {
        double count = design->y[i], weight = tvseg_design_weight(design, i / design->responses);
        excess += weight * ((count - means[i]) * (count - means[i]) - count);
        squares += weight * means[i] * means[i];
    }
    if (!(excess > OVERDISPERSED * sqrt(2 * squares)))
        return 0;
    return tvseg_clamp(excess / squares, TVSEG_LEAST_TAIL, MOST_TAIL);
}

/* The prior adds at most one count, since more could swamp an idle state beside a busy one. */
static double prior_discount(size_t responses, const double *means, const double *variances)
{
    (void)variances;
    double busiest = 1;
    for (size_t j = 0; j < responses; j++)
        busiest = fmax(busiest, means[j]);
    return busiest;
}

static const struct tvseg_distribution COUNTS = {
    .load = TVSEG_LOAD_COUNTS,
    .exposed = true,
    .inverse_link = inverse_link,
    .variance = variance,
    .constant_predictor = constant_predictor,
    .stabilise = stabilise,
    .log_density = log_density,
    .draw = draw,
    .estimate_tail = estimate_tail,
    .prior_discount = prior_discount,
};

const struct tvseg_family tvseg_poisson = {
    .name = "poisson",
    .distribution = &COUNTS,
    .min_length = tvseg_linear_min_length,
    .stats_size = stats_size,
    .accumulate = accumulate,
    .estimate = estimate,
    .least_loss = least_loss,
    TVSEG_LINEAR_MEMBERS,
};
