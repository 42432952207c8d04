/* Classes.  With a logit η_c = w_cᵀx for every class, f = log Σ exp(η_c) − η_y. */
#include <math.h>

#include "model/linear.h"
#include "numeric/random.h"
#include "numeric/shares.h"
#include "numeric/vector.h"

/* The statistics: Σ w, the rows that have a class, and then Σ w for each class. */
enum { WEIGHT, PRESENT, TALLIES };

static size_t stats_size(const struct tvseg_design *design)
{
    return tvseg_design_is_level(design) ? TALLIES + design->classes : 0;
}

static void accumulate(const struct tvseg_design *design, size_t start, size_t end, double *stats)
{
    double weights = 0, present = 0;
    for (size_t t = start; t < end; t++)
        if (!isnan(design->y[t])) {
            weights += tvseg_design_weight(design, t);
            present++;
            stats[TALLIES + (ptrdiff_t)design->y[t]] += tvseg_design_weight(design, t);
        }
    stats[WEIGHT] += weights;
    stats[PRESENT] += present;
}

static double rows(const struct tvseg_design *design, const struct tvseg_predictors *at)
{
    size_t m = design->classes, count = at->end - at->start;
    /* The last row's slope is the last to be written, so it can hold a softmax that all share. */
    double *probability = at->slope + (count - 1) * m, sum = 0, log_total = 0;
    for (size_t i = 0; i < count; i++) {
        const double *eta = at->eta + i * at->stride;
        if (i == 0 || at->stride)
            log_total = tvseg_shares_of(m, eta, probability);
        double y = design->y[at->start + i];
        double weight = isnan(y) ? 0 : tvseg_design_weight(design, at->start + i);
        for (size_t c = 0; c < m; c++)
            at->slope[i * m + c] = at->curvature[i * m + c] = at->coupling[i * m + c] =
                weight * probability[c];
        if (!isnan(y)) {
            at->slope[i * m + (size_t)y] -= weight;
            sum += weight * (log_total - eta[(size_t)y]);
        }
    }
    return sum;
}

static double pooled(const struct tvseg_design *design, const double *stats,
                     const struct tvseg_predictors *at)
{
    double sum = 0, log_total = tvseg_shares_of(design->classes, at->eta, at->curvature);
    for (size_t c = 0; c < design->classes; c++) {
        at->coupling[c] = at->curvature[c] *= stats[WEIGHT];
        at->slope[c] = at->curvature[c] - stats[TALLIES + c];
        sum += stats[TALLIES + c] * (log_total - at->eta[c]);
    }
    return sum;
}

/* The classes that were not seen share half a row of average weight: half a row each would swamp
 * a short block with many classes.  Of the logits that differ by a shift, these add up to 0. */
static void level(size_t classes, const double *stats, double *eta)
{
    const double *tally = stats + TALLIES;
    double unseen = 0, sum = 0;
    for (size_t c = 0; c < classes; c++)
        unseen += !(tally[c] > 0);
    double half_row = stats[PRESENT] > 0 ? stats[WEIGHT] / stats[PRESENT] / 2 : 1;
    double log_share = unseen > 0 ? log(half_row / unseen) : 0;
    for (size_t c = 0; c < classes; c++)
        sum += eta[c] = tally[c] > 0 ? log(tally[c]) : log_share;
    for (size_t c = 0; c < classes; c++)
        eta[c] -= sum / (double)classes;
}

TVSEG_LINEAR_FUNCTIONS(.rows = rows, .pooled = pooled, .coupled = SIZE_MAX)

static double estimate(const struct tvseg_block *block, double *theta)
{
    return tvseg_linear_estimate(&tvseg_softmax, &LINK, block, TALLIES + block->design->classes,
                                 level, theta);
}

static double least_loss(const struct tvseg_block *block)
{
    const double *tally = block->stats + TALLIES;
    double sum = 0;
    for (size_t c = 0; c < block->design->classes; c++)
        if (tally[c] > 0)
            sum -= tally[c] * log(tally[c] / block->stats[WEIGHT]);
    return sum;
}

/* The Hessian is diag(μ) − μμᵀ.  Only its first term bounds it an output at a time. */
static double working_weight(const struct tvseg_design *design, const double *means, size_t j,
                             double *residual)
{
    (void)design, (void)residual;
    return means[j];
}

static void inverse_link(size_t outputs, double exposure, double *values)
{
    (void)exposure;
    tvseg_shares_of(outputs, values, values);
}

static double variance(const double *means, size_t j)
{
    return means[j] * (1 - means[j]);
}

static double parameter(size_t i, const double *means, struct tvseg_circle circle)
{
    (void)i, (void)circle;
    return *means;
}

static double log_density(const struct tvseg_row_law *law, const double *y)
{
    double logit = law->predictor[(size_t)*y];
    double largest = tvseg_exponentiate(law->outputs, law->predictor);
    return logit - largest - log(tvseg_sum(law->outputs, law->predictor));
}

static void draw(const struct tvseg_row_law *law, gsl_rng *random, double *y)
{
    tvseg_exponentiate(law->outputs, law->predictor);
    *y = (double)tvseg_random_index(random, law->outputs, law->predictor);
}

static const struct tvseg_distribution CATEGORICAL = {
    .load = TVSEG_LOAD_CLASSES,
    .inverse_link = inverse_link,
    .variance = variance,
    .parameters = (const char *const[]){"prob", NULL},
    .parameter = parameter,
    .log_density = log_density,
    .draw = draw,
};

const struct tvseg_family tvseg_softmax = {
    .name = "softmax",
    .distribution = &CATEGORICAL,
    .min_length = tvseg_linear_min_length,
    .stats_size = stats_size,
    .accumulate = accumulate,
    .estimate = estimate,
    .least_loss = least_loss,
    .working_weight = working_weight,
    TVSEG_LINEAR_MEMBERS,
};
