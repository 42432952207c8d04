#include "markov/emission.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/size.h"
#include "numeric/dense.h"
#include "numeric/shares.h"
#include "numeric/student.h"

/* A state's law for rows that lack certain values. */
struct marginal {
    double *regressors; /* Cholesky factor of their correlations, the present ones first */
    double *noise;      /* the same for the present responses, if the family has correlations */
    double *precision;  /* for each present response, 1 / its scale */
    double peak;        /* the log density of a perfect prediction */
};

/* One pattern of missing values. */
struct pattern {
    bool *missing;     /* for each term, then each response */
    size_t *terms;     /* the present ones, then the missing ones */
    size_t *responses; /* the present ones, but for constants */
    size_t terms_present, responses_present;
    struct marginal *marginals; /* for each state */
};

struct tvseg_emission {
    const struct tvseg_markov *model;
    size_t n, p, m;
    bool correlated;
    bool wraps; /* some response is an angle with additive noise */
    struct pattern complete;
    struct pattern partial, afresh; /* for the last row that lacked a value, or started afresh */
    const struct pattern *last;     /* that of the row last scored in every state */
    double *z, *filled, *deviations, *predictor, *residuals, *loadings;
    struct tvseg_pool pool;
};

static double deviation_of(size_t size, const double *spread, size_t column)
{
    return spread[column * size + column];
}

/* Given the present regressors, the missing ones vary as D L ε, where D holds their deviations, L
 * is the last block of the factor, and ε is white.  That adds AAᵀ to the covariance of the
 * responses, with A = B D L.  Fills `loadings` with A, each row over its response's sigma. */
static void find_loadings(struct tvseg_emission *emission, const struct pattern *pattern, size_t k)
{
    const struct tvseg_markov_state *state = &emission->model->states[k];
    size_t n = emission->n, present = pattern->terms_present, absent = n - present;
    memset(emission->loadings, 0, pattern->responses_present * absent * sizeof(double));
    for (size_t a = 0; a < pattern->responses_present; a++) {
        size_t j = pattern->responses[a];
        for (size_t i = present; i < n; i++) {
            double effect = state->coefficients[j * n + pattern->terms[i]] *
                            deviation_of(n, state->regressor_spread, pattern->terms[i]) /
                            deviation_of(emission->p, state->noise, j);
            tvseg_add_scaled(absent, effect, pattern->marginals[k].regressors + i * n + present,
                             emission->loadings + a * absent);
        }
    }
}

static void marginalise_noise(struct tvseg_emission *emission, struct pattern *pattern, size_t k)
{
    const struct tvseg_markov_state *state = &emission->model->states[k];
    struct marginal *marginal = &pattern->marginals[k];
    size_t count = pattern->responses_present, absent = emission->n - pattern->terms_present;
    const double *loadings = emission->loadings;
    find_loadings(emission, pattern, k);
    marginal->peak = tvseg_student_peak(state->tail, count);
    for (size_t a = 0; a < count; a++) {
        const double *row = state->noise + pattern->responses[a] * emission->p;
        double widening = sqrt(1 + tvseg_dot(absent, loadings + a * absent, loadings + a * absent));
        marginal->precision[a] =
            1 / (row[pattern->responses[a]] * (emission->correlated ? 1 : widening));
        marginal->peak += log(marginal->precision[a]);
        for (size_t b = 0; b <= a && emission->correlated; b++)
            marginal->noise[a * count + b] =
                (b == a ? 1 : row[pattern->responses[b]]) +
                tvseg_dot(absent, loadings + a * absent, loadings + b * absent);
    }
    if (emission->correlated)
        marginal->peak = tvseg_cholesky(count, marginal->noise)
                             ? marginal->peak - tvseg_cholesky_log_det(count, marginal->noise) / 2
                             : -INFINITY;
}

/* Brings the rest of the pattern into line with its `missing`. */
static void marginalise(struct tvseg_emission *emission, struct pattern *pattern)
{
    const struct tvseg_markov *model = emission->model;
    size_t n = emission->n, last = n;
    bool additive = model->schema.family->distribution->additive;
    pattern->terms_present = pattern->responses_present = 0;
    for (size_t i = 0; i < n; i++)
        pattern->terms[pattern->missing[i] ? --last : pattern->terms_present++] = i;
    for (size_t j = 0; j < emission->p; j++)
        if (!pattern->missing[n + j] &&
            (!additive || deviation_of(emission->p, model->states[0].noise, j) > 0))
            pattern->responses[pattern->responses_present++] = j;
    for (size_t k = 0; k < model->state_count; k++) {
        double *factor = pattern->marginals[k].regressors;
        if (pattern->terms_present < n &&
            !tvseg_spread_factor(n, model->states[k].regressor_spread, n, pattern->terms, factor))
            tvseg_identity(n, factor);
        if (additive)
            marginalise_noise(emission, pattern, k);
    }
}

static void create_pattern(struct tvseg_emission *emission, struct pattern *pattern)
{
    struct tvseg_pool *pool = &emission->pool;
    size_t n = emission->n, p = emission->p, states = emission->model->state_count;
    pattern->missing = tvseg_pool_alloc(pool, n + p, sizeof(bool));
    pattern->terms = tvseg_pool_alloc(pool, n, sizeof(size_t));
    pattern->responses = tvseg_pool_alloc(pool, p, sizeof(size_t));
    pattern->marginals = tvseg_pool_alloc(pool, states, sizeof(struct marginal));
    for (size_t k = 0; k < states; k++) {
        pattern->marginals[k].regressors = tvseg_pool_doubles(pool, n * n);
        pattern->marginals[k].noise = tvseg_pool_doubles(pool, emission->correlated ? p * p : 0);
        pattern->marginals[k].precision = tvseg_pool_doubles(pool, p);
    }
    marginalise(emission, pattern);
}

struct tvseg_emission *tvseg_emission_create(const struct tvseg_markov *model)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t n = schema->term_count, p = tvseg_schema_width(schema), m = tvseg_schema_outputs(schema);
    struct tvseg_emission *emission = tvseg_alloc(1, sizeof *emission);
    *emission = (struct tvseg_emission){.model = model, .n = n, .p = p, .m = m};
    emission->correlated = schema->family->spread == TVSEG_SPREAD_FULL && p > 1;
    for (size_t j = 0; schema->family->distribution->additive && j < p; j++)
        emission->wraps |= tvseg_is_angle(schema->variables[j].circle);
    emission->z = tvseg_pool_doubles(&emission->pool, n + p);
    emission->filled = tvseg_pool_doubles(&emission->pool, n);
    emission->deviations = tvseg_pool_doubles(&emission->pool, n);
    emission->predictor = tvseg_pool_doubles(&emission->pool, m);
    emission->residuals = tvseg_pool_doubles(&emission->pool, p);
    emission->loadings = tvseg_pool_doubles(&emission->pool, p * n);
    create_pattern(emission, &emission->complete);
    create_pattern(emission, &emission->partial);
    create_pattern(emission, &emission->afresh);
    return emission;
}

void tvseg_emission_free(struct tvseg_emission *emission)
{
    tvseg_pool_free(&emission->pool);
    free(emission);
}

/* The pattern for the row in emission->z: the complete one, or else `partial` brought into line. */
static const struct pattern *pattern_of_row(struct tvseg_emission *emission,
                                            struct pattern *partial)
{
    size_t width = emission->n + emission->p;
    bool lacking = false, changed = false;
    for (size_t i = 0; i < width; i++)
        lacking |= isnan(emission->z[i]);
    if (!lacking)
        return &emission->complete;
    for (size_t i = 0; i < width; i++) {
        bool missing = isnan(emission->z[i]);
        changed |= partial->missing[i] != missing;
        partial->missing[i] = missing;
    }
    if (changed)
        marginalise(emission, partial);
    return partial;
}

/* The row's regressors, with each missing one at its mean given the others.  In standard units
 * they are Lε, where the present ones fix the first part of ε and the rest has mean 0. */
static const double *regressors_for(struct tvseg_emission *emission, const struct pattern *pattern,
                                    size_t k)
{
    size_t n = emission->n, present = pattern->terms_present;
    if (present == n)
        return emission->z;
    const struct tvseg_markov_state *state = &emission->model->states[k];
    for (size_t at = 0; at < n; at++) {
        const double *factor = pattern->marginals[k].regressors + at * n;
        size_t i = pattern->terms[at];
        double mean = state->regressor_mean[i], sd = deviation_of(n, state->regressor_spread, i);
        double expected = tvseg_dot(tvseg_fewer(at, present), factor, emission->deviations);
        emission->filled[i] = at < present ? emission->z[i] : mean + sd * expected;
        if (at < present)
            emission->deviations[at] =
                sd > 0 ? ((emission->z[i] - mean) / sd - expected) / factor[at] : 0;
    }
    return emission->filled;
}

/* Fills `scores` for the `count` states from `first` on. */
static void score_row(struct tvseg_emission *emission, const struct pattern *pattern,
                      double exposure, size_t first, size_t count, double *scores)
{
    const struct tvseg_markov *model = emission->model;
    struct tvseg_row_law law = {.responses = emission->p,
                                .outputs = emission->m,
                                .predictor = emission->predictor,
                                .exposure = exposure,
                                .present = pattern->responses,
                                .present_count = pattern->responses_present,
                                .scratch = emission->residuals};
    if (pattern->responses_present == 0 || isnan(exposure)) {
        memset(scores, 0, count * sizeof *scores);
        return;
    }
    for (size_t k = first; k < first + count; k++) {
        const struct tvseg_markov_state *state = &model->states[k];
        tvseg_markov_predict(&model->schema, state, regressors_for(emission, pattern, k),
                             emission->predictor);
        for (size_t j = 0; emission->wraps && j < emission->p; j++)
            emission->predictor[j] =
                tvseg_circle_near(model->schema.variables[j].circle, emission->predictor[j],
                                  emission->z[emission->n + j]);
        law.tail = state->tail;
        law.correlation = emission->correlated ? pattern->marginals[k].noise : NULL;
        law.scales = pattern->marginals[k].precision;
        law.peak = pattern->marginals[k].peak;
        scores[k - first] =
            model->schema.family->distribution->log_density(&law, emission->z + emission->n);
    }
}

void tvseg_emission_log_density(struct tvseg_emission *emission,
                                const struct tvseg_history *history, size_t row, double *scores)
{
    double exposure = tvseg_schema_row(&emission->model->schema, history, row, emission->z);
    emission->last = pattern_of_row(emission, &emission->partial);
    score_row(emission, emission->last, exposure, 0, emission->model->state_count, scores);
}

double tvseg_emission_log_density_in(struct tvseg_emission *emission,
                                     const struct tvseg_history *history, size_t row, size_t k)
{
    double exposure = tvseg_schema_row(&emission->model->schema, history, row, emission->z);
    double score = 0;
    score_row(emission, pattern_of_row(emission, &emission->partial), exposure, k, 1, &score);
    return score;
}

void tvseg_emission_log_density_afresh(struct tvseg_emission *emission,
                                       const struct tvseg_history *history, size_t row,
                                       double *scores)
{
    const struct tvseg_schema *schema = &emission->model->schema;
    double exposure = tvseg_schema_row(schema, history, row, emission->z);
    for (size_t i = 0; i < emission->n; i++)
        if (schema->terms[i].lag > 0)
            emission->z[i] = NAN;
    score_row(emission, pattern_of_row(emission, &emission->afresh), exposure, 0,
              emission->model->state_count, scores);
}

double tvseg_emission_evidence(struct tvseg_emission *emission, const struct tvseg_history *history,
                               size_t row, double *evidence)
{
    const struct tvseg_markov *model = emission->model;
    size_t states = model->state_count, size = tvseg_markov_evidence_size(model);
    tvseg_emission_log_density(emission, history, row, evidence);
    size_t best = tvseg_likeliest(states, evidence);
    double misfit = emission->last->marginals[best].peak - evidence[best];
    if (size > states)
        tvseg_emission_log_density_afresh(emission, history, row, evidence + states);
    tvseg_exponentiate(size, evidence);
    for (size_t i = states; i < size; i++)
        evidence[i] = model->fresh * evidence[i] + (1 - model->fresh) * evidence[i - states];
    /* The sum is 0 only if the row overflows in every state, and then it says nothing. */
    double sum = tvseg_sum(size, evidence);
    double own = sum > DBL_MIN ? (1 - model->stray) / sum : 0, any = model->stray / (double)size;
    for (size_t i = 0; i < size; i++)
        evidence[i] = own * evidence[i] + any;
    return misfit;
}
