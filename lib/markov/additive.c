/* A state's regression, safe from outliers and shrunk toward that of all states.
 *
 * The prior is on the covariance of regressors and responses together, and leaves their means
 * free: states keep their own levels, and borrow dynamics and spread.  How much they borrow is for
 * the data to say.  A state with few rows for its columns needs a strong prior, and one whose
 * spread is unlike the others' needs none.
 */
#include "markov/estimate.h"

#include <string.h>

#include "base/size.h"
#include "numeric/dense.h"
#include "numeric/student.h"

enum {
    FOLDS = 4,              /* runs of rows, so that what is held out is mostly other visits */
    MOST_HELD_OUT = 500,    /* rows scored in a fold: enough to rank the strengths */
    AMPLE_PER_COLUMN = 500, /* with so many rows a state needs no prior */
    MOST_ROUNDS = 12,       /* of reweighting; it mostly settles in half as many */
};

/* The prior's worth in rows.  Held-out likelihood changes slowly with its logarithm. */
static const double STRENGTHS[] = {0, 1. / 256, 1. / 16, 0.25, 1, 4, 16, 64, 256, 1024};
enum { STRENGTH_COUNT = sizeof STRENGTHS / sizeof *STRENGTHS };

/* From the normal law to 3 degrees of freedom, the fewest that have a variance. */
static const double TAILS[] = {0, 1. / 48, 1. / 24, 1. / 12, 1. / 8, 1. / 6, 1. / 4, 1. / 3};
enum { TAIL_COUNT = sizeof TAILS / sizeof *TAILS };

/* The distance δ of a normal row stays below 2p + this, all but once in 10⁴ rows. */
static const double OUTLYING = 14;

/* Reweighting has settled once it would move the variance by less than this share. */
static const double SETTLED = 0.01;

struct fit {
    const struct tvseg_training *training;
    struct tvseg_markov_state *state;
    size_t k, n, p, width, rows;
    bool correlated;
    double bend; /* the distance δ beyond which a row is an outlier */
    const double *z, *given_weights;
    double *weights, *distances; /* for each row */
    struct tvseg_scatter scatter;
    double *joint, *regressors, *cross, *factor, *residuals;
    double log_det; /* of the noise */
};

/* Keeps the noise's factor, or for independent responses their deviations. */
static void factor_noise(struct fit *fit)
{
    size_t p = fit->p;
    double *noise = fit->state->noise;
    memcpy(fit->factor, noise, p * p * sizeof *noise);
    if (!fit->correlated || !tvseg_cholesky(p, fit->factor))
        for (size_t i = 0; i < p; i++) {
            for (size_t j = 0; j < i; j++)
                noise[i * p + j] = noise[j * p + i] = fit->factor[i * p + j] = 0;
            fit->factor[i * p + i] = sqrt(noise[i * p + i]);
        }
    fit->log_det = tvseg_cholesky_log_det(p, fit->factor);
}

/* From the shrunk covariance C, with C_xx = LLᵀ and A = L⁻¹C_xy:  B = L⁻ᵀA,  Σ = C_yy − AᵀA. */
static void regress(struct fit *fit, double strength)
{
    size_t n = fit->n, p = fit->p, width = fit->width;
    struct tvseg_markov_state *state = fit->state;
    tvseg_scatter_shrink(&fit->scatter, fit->training->pooled, width, strength, width, fit->joint);
    for (size_t i = 0; i < n; i++) {
        memcpy(fit->regressors + i * n, fit->joint + i * width, n * sizeof(double));
        memcpy(fit->cross + i * p, fit->joint + i * width + n, p * sizeof(double));
    }
    for (size_t j = 0; j < p; j++)
        memcpy(state->noise + j * p, fit->joint + (n + j) * width + n, p * sizeof(double));
    if (tvseg_cholesky(n, fit->regressors)) {
        tvseg_lower_solve(n, fit->regressors, p, fit->cross);
        tvseg_multiply_add(TVSEG_AT_B, p, p, n, -1, fit->cross, fit->cross, state->noise);
        tvseg_upper_solve(n, fit->regressors, p, fit->cross);
        tvseg_transpose(n, p, fit->cross, state->coefficients);
    } else {
        memset(state->coefficients, 0, n * p * sizeof(double));
    }
    for (size_t j = 0; j < p; j++) {
        const double *mean = fit->scatter.mean;
        state->intercepts[j] = mean[n + j] - tvseg_dot(n, state->coefficients + j * n, mean);
        state->noise[j * p + j] = fmax(state->noise[j * p + j], fit->training->variance_floor[j]);
    }
    factor_noise(fit);
}

/* δ = rᵀΣ⁻¹r for a row's residuals r. */
static double distance_of(struct fit *fit, size_t row)
{
    const double *z = fit->z + row * fit->width;
    size_t p = fit->p;
    tvseg_markov_predict(fit->training->schema, fit->state, z, fit->residuals);
    for (size_t j = 0; j < p; j++)
        fit->residuals[j] =
            (z[fit->n + j] - fit->residuals[j]) / (fit->correlated ? 1 : fit->factor[j * p + j]);
    if (fit->correlated)
        tvseg_lower_solve(p, fit->factor, 1, fit->residuals);
    return tvseg_dot(p, fit->residuals, fit->residuals);
}

/* The normal loss, but it grows only as log δ for an outlier, so that none decides the prior. */
static double held_out_loss(const struct fit *fit, double distance)
{
    double bend = fit->bend;
    return fit->log_det + (distance < bend ? distance : bend * (1 + log(distance / bend)));
}

/* Adds to each strength's loss that of rows start … end − 1, under a fit to the others. */
static void hold_out(struct fit *fit, size_t start, size_t end, double *losses)
{
    for (size_t t = 0; t < fit->rows; t++)
        fit->weights[t] = t >= start && t < end ? 0 : fit->given_weights[t];
    tvseg_scatter_measure(fit->training, fit->k, fit->weights, &fit->scatter);
    for (size_t s = 0; s < STRENGTH_COUNT; s++) {
        regress(fit, STRENGTHS[s]);
        for (size_t t = start; t < end; t += 1 + (end - start) / MOST_HELD_OUT)
            losses[s] += fit->given_weights[t] * held_out_loss(fit, distance_of(fit, t));
    }
}

static double choose_strength(struct fit *fit)
{
    if (fit->rows == 1)
        return 1;
    if (fit->rows >= AMPLE_PER_COLUMN * fit->width)
        return 0;
    size_t folds = tvseg_fewer(fit->rows, FOLDS), best = 0;
    double losses[STRENGTH_COUNT] = {0};
    for (size_t fold = 0; fold < folds; fold++)
        hold_out(fit, fit->rows * fold / folds, fit->rows * (fold + 1) / folds, losses);
    for (size_t s = 1; s < STRENGTH_COUNT; s++)
        if (losses[s] < losses[best])
            best = s;
    return STRENGTHS[best];
}

/* The likeliest tail for the present fit.  Any but 0 must earn BIC's price for a parameter. */
static double choose_tail(struct fit *fit)
{
    double best = -INFINITY, chosen = 0;
    for (size_t i = 0; i < TAIL_COUNT; i++) {
        double peak = tvseg_student_peak(TAILS[i], fit->p);
        double likelihood = i > 0 ? -log((double)fit->rows) / 2 : 0;
        for (size_t t = 0; t < fit->rows; t++)
            likelihood += fit->given_weights[t] *
                          (peak - tvseg_student_fall(TAILS[i], fit->p, fit->distances[t]));
        if (likelihood <= best && i > 1)
            break;
        if (likelihood > best) {
            best = likelihood;
            chosen = TAILS[i];
        }
    }
    return chosen;
}

/* EM for Student's t weighs a row by (ν + p)/(ν + δ).  The normal law only sets aside outliers.  A
 * t would also discount the larger of its ordinary rows, and often just those tell states apart. */
static double robust_weight(const struct fit *fit, double distance)
{
    double tail = fit->state->tail;
    if (tail > 0)
        return (1 + tail * (double)fit->p) / (1 + tail * distance);
    return distance > fit->bend ? pow(fit->bend / distance, 2) : 1;
}

/* Weighs the rows by their distances, and returns a bound on how far that will move the fit. */
static double reweigh(struct fit *fit)
{
    double change = 0;
    for (size_t t = 0; t < fit->rows; t++)
        fit->distances[t] = distance_of(fit, t);
    fit->state->tail = fit->training->schema->family->heavy_tailed ? choose_tail(fit) : 0;
    for (size_t t = 0; t < fit->rows; t++) {
        double weight = fit->given_weights[t] * robust_weight(fit, fit->distances[t]);
        change += fabs(weight - fit->weights[t]) * (1 + fit->distances[t] / (double)fit->p);
        fit->weights[t] = weight;
    }
    return change / (double)fit->rows;
}

static void fit_robustly(struct fit *fit, double strength)
{
    memcpy(fit->weights, fit->given_weights, fit->rows * sizeof *fit->weights);
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        tvseg_scatter_measure(fit->training, fit->k, fit->weights, &fit->scatter);
        regress(fit, strength);
        if (reweigh(fit) < SETTLED)
            break;
    }
    /* A spread measured on few rows is uncertain: it predicts with that many degrees of freedom. */
    double doubt = fmin(1 / (double)fit->rows, TAILS[TAIL_COUNT - 1]);
    if (doubt >= TAILS[1])
        fit->state->tail = fmax(fit->state->tail, doubt);
}

static size_t count_outliers(const struct fit *fit)
{
    size_t count = 0;
    for (size_t t = 0; t < fit->rows && fit->state->tail == 0; t++)
        count += fit->distances[t] > fit->bend;
    return count;
}

size_t tvseg_estimate_additive(const struct tvseg_training *training, size_t k,
                               struct tvseg_markov_state *state)
{
    size_t n = training->schema->term_count, p = training->schema->responses, width = n + p;
    size_t first = training->first[k], rows = training->first[k + 1] - first;
    struct tvseg_pool pool = {0};
    struct fit fit = {
        .training = training,
        .state = state,
        .k = k,
        .n = n,
        .p = p,
        .width = width,
        .rows = rows,
        .correlated = training->schema->family->spread == TVSEG_SPREAD_FULL && p > 1,
        .bend = 2 * (double)p + OUTLYING,
        .z = training->z + first * width,
        .given_weights = training->weight + first,
        .weights = tvseg_pool_doubles(&pool, rows),
        .distances = tvseg_pool_doubles(&pool, rows),
        .scatter = tvseg_scatter_create(width, &pool),
        .joint = tvseg_pool_doubles(&pool, width * width),
        .regressors = tvseg_pool_doubles(&pool, n * n),
        .cross = tvseg_pool_doubles(&pool, n * p),
        .factor = tvseg_pool_doubles(&pool, p * p),
        .residuals = tvseg_pool_doubles(&pool, p),
    };
    fit_robustly(&fit, choose_strength(&fit));
    size_t outliers = count_outliers(&fit);
    tvseg_pool_free(&pool);
    return outliers;
}
