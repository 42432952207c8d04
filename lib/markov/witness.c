#include "markov/witness.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/size.h"
#include "markov/student.h"
#include "numeric/dense.h"

/* A state's law for rows that lack certain values. */
struct outline {
    double *regressors; /* Cholesky factor of their correlations, the present ones first */
    double *noise;      /* the same for the present responses, if the family has correlations */
    double *precision;  /* for each present response, 1 / its scale */
    double peak;        /* the log density of a perfect prediction */
};

/* One pattern of missing values. */
struct view {
    bool *missing;     /* for each term, then each response */
    size_t *terms;     /* the present ones, then the missing ones */
    size_t *responses; /* the present ones, but for constants */
    size_t terms_present, responses_present;
    struct outline *outlines; /* for each state */
};

struct tvseg_witness {
    const struct tvseg_markov *model;
    size_t n, p, m;
    bool correlated;
    struct view complete;
    struct view partial, afresh; /* for the last row that lacked a value, or started afresh */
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
static void find_loadings(struct tvseg_witness *witness, const struct view *view, size_t k)
{
    const struct tvseg_markov_state *state = &witness->model->states[k];
    size_t n = witness->n, present = view->terms_present, absent = n - present;
    memset(witness->loadings, 0, view->responses_present * absent * sizeof(double));
    for (size_t a = 0; a < view->responses_present; a++) {
        size_t j = view->responses[a];
        for (size_t i = present; i < n; i++) {
            double effect = state->coefficients[j * n + view->terms[i]] *
                            deviation_of(n, state->regressor_spread, view->terms[i]) /
                            deviation_of(witness->p, state->noise, j);
            tvseg_add_scaled(absent, effect, view->outlines[k].regressors + i * n + present,
                             witness->loadings + a * absent);
        }
    }
}

static void outline_noise(struct tvseg_witness *witness, struct view *view, size_t k)
{
    const struct tvseg_markov_state *state = &witness->model->states[k];
    struct outline *outline = &view->outlines[k];
    size_t count = view->responses_present, absent = witness->n - view->terms_present;
    const double *loadings = witness->loadings;
    find_loadings(witness, view, k);
    outline->peak = tvseg_student_peak(state->tail, count);
    for (size_t a = 0; a < count; a++) {
        const double *row = state->noise + view->responses[a] * witness->p;
        double widening = sqrt(1 + tvseg_dot(absent, loadings + a * absent, loadings + a * absent));
        outline->precision[a] =
            1 / (row[view->responses[a]] * (witness->correlated ? 1 : widening));
        outline->peak += log(outline->precision[a]);
        for (size_t b = 0; b <= a && witness->correlated; b++)
            outline->noise[a * count + b] =
                (b == a ? 1 : row[view->responses[b]]) +
                tvseg_dot(absent, loadings + a * absent, loadings + b * absent);
    }
    if (witness->correlated)
        outline->peak = tvseg_cholesky(count, outline->noise)
                            ? outline->peak - tvseg_cholesky_log_det(count, outline->noise) / 2
                            : -INFINITY;
}

/* Brings the rest of the view into line with its `missing`. */
static void focus(struct tvseg_witness *witness, struct view *view)
{
    const struct tvseg_markov *model = witness->model;
    size_t n = witness->n, last = n;
    bool real = model->schema.family->response == TVSEG_RESPONSE_REAL;
    view->terms_present = view->responses_present = 0;
    for (size_t i = 0; i < n; i++)
        view->terms[view->missing[i] ? --last : view->terms_present++] = i;
    for (size_t j = 0; j < witness->p; j++)
        if (!view->missing[n + j] &&
            (!real || deviation_of(witness->p, model->states[0].noise, j) > 0))
            view->responses[view->responses_present++] = j;
    for (size_t k = 0; k < model->state_count; k++) {
        double *factor = view->outlines[k].regressors;
        if (view->terms_present < n &&
            !tvseg_spread_factor(n, model->states[k].regressor_spread, n, view->terms, factor))
            tvseg_identity(n, factor);
        if (real)
            outline_noise(witness, view, k);
    }
}

static void create_view(struct tvseg_witness *witness, struct view *view)
{
    struct tvseg_pool *pool = &witness->pool;
    size_t n = witness->n, p = witness->p, states = witness->model->state_count;
    view->missing = tvseg_pool_alloc(pool, n + p, sizeof(bool));
    view->terms = tvseg_pool_alloc(pool, n, sizeof(size_t));
    view->responses = tvseg_pool_alloc(pool, p, sizeof(size_t));
    view->outlines = tvseg_pool_alloc(pool, states, sizeof(struct outline));
    for (size_t k = 0; k < states; k++) {
        view->outlines[k].regressors = tvseg_pool_doubles(pool, n * n);
        view->outlines[k].noise = tvseg_pool_doubles(pool, witness->correlated ? p * p : 0);
        view->outlines[k].precision = tvseg_pool_doubles(pool, p);
    }
    focus(witness, view);
}

struct tvseg_witness *tvseg_witness_create(const struct tvseg_markov *model)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t n = schema->term_count, p = schema->responses, m = tvseg_schema_outputs(schema);
    struct tvseg_witness *witness = tvseg_alloc(1, sizeof *witness);
    *witness = (struct tvseg_witness){.model = model, .n = n, .p = p, .m = m};
    witness->correlated = schema->family->spread == TVSEG_SPREAD_FULL && p > 1;
    witness->z = tvseg_pool_doubles(&witness->pool, n + p);
    witness->filled = tvseg_pool_doubles(&witness->pool, n);
    witness->deviations = tvseg_pool_doubles(&witness->pool, n);
    witness->predictor = tvseg_pool_doubles(&witness->pool, m);
    witness->residuals = tvseg_pool_doubles(&witness->pool, p);
    witness->loadings = tvseg_pool_doubles(&witness->pool, p * n);
    create_view(witness, &witness->complete);
    create_view(witness, &witness->partial);
    create_view(witness, &witness->afresh);
    return witness;
}

void tvseg_witness_free(struct tvseg_witness *witness)
{
    tvseg_pool_free(&witness->pool);
    free(witness);
}

/* The view for the row in witness->z: the complete one, or else `partial` brought into line. */
static const struct view *view_of_row(struct tvseg_witness *witness, struct view *partial)
{
    size_t width = witness->n + witness->p;
    bool lacking = false, changed = false;
    for (size_t i = 0; i < width; i++)
        lacking |= isnan(witness->z[i]);
    if (!lacking)
        return &witness->complete;
    for (size_t i = 0; i < width; i++) {
        bool missing = isnan(witness->z[i]);
        changed |= partial->missing[i] != missing;
        partial->missing[i] = missing;
    }
    if (changed)
        focus(witness, partial);
    return partial;
}

/* The row's regressors, with each missing one at its mean given the others.  In standard units
 * they are Lε, where the present ones fix the first part of ε and the rest has mean 0. */
static const double *regressors_for(struct tvseg_witness *witness, const struct view *view,
                                    size_t k)
{
    size_t n = witness->n, present = view->terms_present;
    if (present == n)
        return witness->z;
    const struct tvseg_markov_state *state = &witness->model->states[k];
    for (size_t at = 0; at < n; at++) {
        const double *factor = view->outlines[k].regressors + at * n;
        size_t i = view->terms[at];
        double mean = state->regressor_mean[i], sd = deviation_of(n, state->regressor_spread, i);
        double expected = tvseg_dot(tvseg_fewer(at, present), factor, witness->deviations);
        witness->filled[i] = at < present ? witness->z[i] : mean + sd * expected;
        if (at < present)
            witness->deviations[at] =
                sd > 0 ? ((witness->z[i] - mean) / sd - expected) / factor[at] : 0;
    }
    return witness->filled;
}

static double score_real(struct tvseg_witness *witness, const struct view *view, size_t k)
{
    const struct outline *outline = &view->outlines[k];
    size_t count = view->responses_present;
    for (size_t a = 0; a < count; a++) {
        size_t j = view->responses[a];
        witness->residuals[a] =
            (witness->z[witness->n + j] - witness->predictor[j]) * outline->precision[a];
    }
    if (witness->correlated)
        tvseg_lower_solve(count, outline->noise, 1, witness->residuals);
    double distance = tvseg_dot(count, witness->residuals, witness->residuals);
    return outline->peak - tvseg_student_fall(witness->model->states[k].tail, count, distance);
}

/* With r = 1/tail, P(y) = Γ(y + r) / (Γ(r) y!) × (μ/r)ʸ / (1 + μ/r)ʸ⁺ʳ. */
static double score_counts(const struct tvseg_witness *witness, const struct view *view,
                           double tail, double exposure)
{
    double score = 0;
    for (size_t a = 0; a < view->responses_present; a++) {
        size_t j = view->responses[a];
        double count = witness->z[witness->n + j], log_mean = witness->predictor[j] + log(exposure);
        score += count * log_mean - tvseg_log_gamma(count + 1);
        if (tail == 0)
            score -= exp(log_mean);
        else
            score += tvseg_log_gamma(count + 1 / tail) - tvseg_log_gamma(1 / tail) +
                     count * log(tail) - (count + 1 / tail) * log1p(tail * exp(log_mean));
    }
    return score;
}

static double score_class(struct tvseg_witness *witness)
{
    double logit = witness->predictor[(size_t)witness->z[witness->n]];
    double largest = tvseg_exponentiate(witness->m, witness->predictor);
    return logit - largest - log(tvseg_sum(witness->m, witness->predictor));
}

static void score_row(struct tvseg_witness *witness, const struct view *view, double exposure,
                      double *scores)
{
    const struct tvseg_markov *model = witness->model;
    enum tvseg_response response = model->schema.family->response;
    if (view->responses_present == 0 || isnan(exposure)) {
        memset(scores, 0, model->state_count * sizeof *scores);
        return;
    }
    for (size_t k = 0; k < model->state_count; k++) {
        const struct tvseg_markov_state *state = &model->states[k];
        tvseg_markov_predict(&model->schema, state, regressors_for(witness, view, k),
                             witness->predictor);
        if (response == TVSEG_RESPONSE_REAL)
            scores[k] = score_real(witness, view, k);
        else if (response == TVSEG_RESPONSE_COUNT)
            scores[k] = score_counts(witness, view, state->tail, exposure);
        else
            scores[k] = score_class(witness);
    }
}

void tvseg_witness_score(struct tvseg_witness *witness, const struct tvseg_history *history,
                         size_t row, double *scores)
{
    double exposure = tvseg_schema_row(&witness->model->schema, history, row, witness->z);
    score_row(witness, view_of_row(witness, &witness->partial), exposure, scores);
}

void tvseg_witness_score_afresh(struct tvseg_witness *witness, const struct tvseg_history *history,
                                size_t row, double *scores)
{
    const struct tvseg_schema *schema = &witness->model->schema;
    double exposure = tvseg_schema_row(schema, history, row, witness->z);
    for (size_t i = 0; i < witness->n; i++)
        if (schema->terms[i].lag > 0)
            witness->z[i] = NAN;
    score_row(witness, view_of_row(witness, &witness->afresh), exposure, scores);
}

void tvseg_witness_weigh(struct tvseg_witness *witness, const struct tvseg_history *history,
                         size_t row, double *evidence)
{
    const struct tvseg_markov *model = witness->model;
    size_t states = model->state_count, size = tvseg_markov_evidence_size(model);
    tvseg_witness_score(witness, history, row, evidence);
    if (size > states)
        tvseg_witness_score_afresh(witness, history, row, evidence + states);
    tvseg_exponentiate(size, evidence);
    for (size_t i = states; i < size; i++)
        evidence[i] = model->fresh * evidence[i] + (1 - model->fresh) * evidence[i - states];
    /* The sum is 0 only if the row overflows in every state, and then it says nothing. */
    double sum = tvseg_sum(size, evidence);
    double own = sum > DBL_MIN ? (1 - model->stray) / sum : 0, any = model->stray / (double)size;
    for (size_t i = 0; i < size; i++)
        evidence[i] = own * evidence[i] + any;
}
