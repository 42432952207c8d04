#include "markov/learn.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "markov/emission.h"
#include "markov/estimate.h"
#include "numeric/column_summary.h"
#include "numeric/shares.h"

/* The law of the regressors only bridges gaps, so a fixed prior of one row will do. */
static const double REGRESSOR_STRENGTH = 1;

/* Even with short visits, one row must be able to favour its state by about 100 to 1. */
static const double MOST_STRAY = 0.01;

/* The chance of a fresh start is sought on a grid of this many steps from 0 to 1. */
enum { FRESH_STEPS = 20 };

/* A family with a link is fitted by Newton's method, in time that grows as the cube of these. */
enum { MOST_COEFFICIENTS = 2500 };

struct learning {
    struct tvseg_markov *model;
    const struct tvseg_training *training;
    struct tvseg_scatter *scatter; /* for each state */
    size_t *outliers;              /* likewise */
};

/* One made-up change, shared among the other states, keeps possible those never seen. */
static void learn_transitions(struct tvseg_markov *model, const struct tvseg_visit *visits,
                              size_t count)
{
    size_t states = model->state_count;
    for (size_t i = 0; i + 1 < count; i++)
        if (tvseg_visits_meet(&visits[i], &visits[i + 1]))
            model->states[visits[i].state].next[visits[i + 1].state]++;
    for (size_t k = 0; k < states; k++) {
        double *next = model->states[k].next, total = 0;
        for (size_t j = 0; j < states; j++) {
            if (j != k)
                next[j] += 1 / (double)(states - 1);
            total += next[j];
        }
        for (size_t j = 0; j < states; j++)
            next[j] = states > 1 ? next[j] / total : 1;
    }
}

static void learn_durations(struct tvseg_markov *model, const struct tvseg_visit *visits,
                            size_t count)
{
    struct tvseg_duration *durations = tvseg_alloc(count, sizeof *durations);
    double rows = 0;
    for (size_t k = 0; k < model->state_count; k++) {
        struct tvseg_markov_state *state = &model->states[k];
        size_t found = 0;
        for (const struct tvseg_visit *visit = visits; visit < visits + count; visit++) {
            if (visit->state != k)
                continue;
            size_t length = visit->end - visit->start;
            bool whole = visit > visits && tvseg_visits_meet(visit - 1, visit) &&
                         visit + 1 < visits + count && tvseg_visits_meet(visit, visit + 1);
            durations[found++] = (struct tvseg_duration){length, !whole};
            state->share += (double)length;
        }
        rows += state->share;
        tvseg_duration_fit(durations, found, state->routes);
    }
    for (size_t k = 0; k < model->state_count; k++)
        model->states[k].share /= rows;
    free(durations);
}

/* Where all the rows together are few for the columns, the pooled correlations are mostly chance.
 * They are halved at two rows a column.  The square lets that fade fast: a regression on lags that
 * are almost equal is biased by even a little shrinkage. */
static void temper_correlations(const struct tvseg_training *training, double *pooled)
{
    double crowding = 2 * (double)training->width / (double)training->rows;
    for (size_t i = 0; i < training->width; i++)
        for (size_t j = 0; j < training->width; j++)
            pooled[i * training->width + j] /= i == j ? 1 : 1 + crowding * crowding;
}

/* Measures each state's scatter, and returns the covariance within states. */
static double *pool_states(const struct tvseg_training *training, struct tvseg_scatter *scatter,
                           struct tvseg_pool *pool)
{
    size_t width = training->width;
    double *pooled = tvseg_pool_doubles(pool, width * width);
    for (size_t k = 0; k < training->states; k++) {
        scatter[k] = tvseg_scatter_create(width, pool);
        tvseg_scatter_measure(training, k, training->weight + training->first[k], &scatter[k]);
        tvseg_add_scaled(width * width, 1 / (double)training->rows, scatter[k].products, pooled);
    }
    temper_correlations(training, pooled);
    return pooled;
}

/* The variance of rounding, by the finest resolution of any series. */
static double *floors_of(const struct tvseg_schema *schema, const struct tvseg_training *training,
                         const struct tvseg_visit *visits, size_t count, struct tvseg_pool *pool)
{
    size_t width = tvseg_distribution_width(schema->family->distribution);
    double *floors = tvseg_pool_doubles(pool, width * schema->responses);
    for (size_t j = 0; j < width * schema->responses; j++) {
        double finest = INFINITY;
        double scale = width > 1 ? tvseg_circle_radian(schema->variables[j / width].circle)
                                 : training->scale[schema->term_count + j];
        for (const struct tvseg_visit *visit = visits; visit < visits + count; visit++) {
            if (visit > visits && visit->history.values == visit[-1].history.values)
                continue;
            double step =
                tvseg_summarise_column(visit->history.values[j / width], visit->rows).resolution;
            finest = step > 0 ? fmin(finest, step) : finest;
        }
        double step = finest / scale;
        floors[j] = isfinite(step) ? tvseg_rounding_variance(step) : 0;
    }
    return floors;
}

/* Turns a covariance in standard units into a spread in the data's. */
static void restore_spread(size_t size, const double *scale, double *matrix)
{
    tvseg_spread_from_covariance(size, matrix);
    for (size_t i = 0; i < size; i++)
        matrix[i * size + i] *= scale[i];
}

/* (η − c_y)/s_y = a + Σ b (x − c_x)/s_x, solved for η. */
static void restore_units(const struct tvseg_training *training, struct tvseg_markov_state *state)
{
    size_t n = training->schema->term_count;
    const double *centre = training->centre, *scale = training->scale;
    bool additive = training->schema->family->distribution->additive;
    for (size_t j = 0; j < tvseg_schema_outputs(training->schema); j++) {
        double *coefficients = state->coefficients + j * n, unit = additive ? scale[n + j] : 1;
        for (size_t i = 0; i < n; i++)
            coefficients[i] *= scale[i] > 0 ? unit / scale[i] : 0;
        state->intercepts[j] = (additive ? centre[n + j] : 0) + unit * state->intercepts[j] -
                               tvseg_dot(n, coefficients, centre);
    }
    if (additive)
        restore_spread(training->schema->responses, scale + n, state->noise);
}

static void describe_regressors(const struct learning *learning, size_t k)
{
    const struct tvseg_training *training = learning->training;
    struct tvseg_markov_state *state = &learning->model->states[k];
    size_t n = learning->model->schema.term_count;
    for (size_t i = 0; i < n; i++)
        state->regressor_mean[i] =
            training->centre[i] + training->scale[i] * learning->scatter[k].mean[i];
    tvseg_scatter_shrink(&learning->scatter[k], training->pooled, training->width,
                         REGRESSOR_STRENGTH, n, state->regressor_spread);
    restore_spread(n, training->scale, state->regressor_spread);
    for (size_t row = training->first[k]; row < training->first[k + 1]; row++)
        state->exposure += training->exposure[row];
    state->exposure /= (double)(training->first[k + 1] - training->first[k]);
}

static void describe_responses(const struct learning *learning, size_t k)
{
    const struct tvseg_training *training = learning->training;
    const struct tvseg_schema *schema = training->schema;
    const struct tvseg_scatter *scatter = &learning->scatter[k];
    double *means = learning->model->states[k].means;
    size_t n = schema->term_count;
    if (tvseg_schema_has_classes(schema))
        for (size_t row = training->first[k]; row < training->first[k + 1]; row++)
            means[(size_t)training->z[row * training->width + n]] +=
                training->weight[row] / scatter->weight;
    else
        for (size_t j = 0; j < tvseg_schema_width(schema); j++)
            means[j] = training->centre[n + j] + training->scale[n + j] * scatter->mean[n + j];
}

static void learn_state(void *context, size_t k, size_t worker)
{
    (void)worker;
    const struct learning *learning = context;
    struct tvseg_markov_state *state = &learning->model->states[k];
    if (learning->model->schema.family->distribution->additive)
        learning->outliers[k] = tvseg_estimate_additive(learning->training, k, state);
    else
        tvseg_estimate_linked(learning->training, k, state);
    restore_units(learning->training, state);
    describe_regressors(learning, k);
    describe_responses(learning, k);
}

/* Returns the share of the rows that are outliers. */
static double learn_laws(struct tvseg_markov *model, struct tvseg_training *training,
                         const struct tvseg_visit *visits, size_t count)
{
    struct tvseg_pool pool = {0};
    struct learning learning = {
        model, training, tvseg_pool_alloc(&pool, training->states, sizeof *learning.scatter),
        tvseg_pool_alloc(&pool, training->states, sizeof *learning.outliers)};
    training->pooled = pool_states(training, learning.scatter, &training->pool);
    training->variance_floor = floors_of(&model->schema, training, visits, count, &training->pool);
    tvseg_parallel_for(training->states, learn_state, &learning);
    size_t outliers = 0;
    for (size_t k = 0; k < training->states; k++)
        outliers += learning.outliers[k];
    tvseg_pool_free(&pool);
    return (double)outliers / (double)training->rows;
}

/* With h changes a row, one wild row could be put down to two changes, at odds of about h², and a
 * true jump must be put down to one, at odds of h.  The allowance lies halfway between, or nearer
 * h if that many rows were outliers. */
static double stray_for(const struct tvseg_visit *visits, size_t count, double outliers)
{
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += visits[i].end - visits[i].start;
    double rate = (double)count / (double)rows;
    return fmin(fmax(rate * sqrt(rate), fmin(outliers, rate / 2)), MOST_STRAY);
}

/* Fills `pairs` with the likelihood of each row that opens a visit, as it stands and afresh, up to
 * a factor.  Returns how many there are. */
static size_t weigh_openings(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                             size_t count, double (*pairs)[2])
{
    struct tvseg_emission *emission = tvseg_emission_create(model);
    double *scores = tvseg_alloc(model->state_count, sizeof *scores);
    size_t found = 0;
    for (const struct tvseg_visit *visit = visits; visit < visits + count; visit++) {
        if (visit->start == 0)
            continue;
        tvseg_emission_log_density(emission, &visit->history, visit->start, scores);
        pairs[found][0] = scores[visit->state];
        tvseg_emission_log_density_afresh(emission, &visit->history, visit->start, scores);
        pairs[found][1] = scores[visit->state];
        tvseg_exponentiate(2, pairs[found++]);
    }
    free(scores);
    tvseg_emission_free(emission);
    return found;
}

/* The likeliest chance short of 1.  Any but 0 must earn BIC's price for a parameter. */
static double fresh_for(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                        size_t count)
{
    double(*pairs)[2] = tvseg_alloc(count, sizeof *pairs);
    size_t openings = weigh_openings(model, visits, count, pairs);
    double best = -INFINITY, chosen = 0;
    for (size_t step = 0; step < FRESH_STEPS; step++) {
        double fresh = (double)step / FRESH_STEPS;
        double likelihood = step > 0 ? -log((double)count) / 2 : 0;
        for (size_t i = 0; i < openings; i++)
            likelihood += log((1 - fresh) * pairs[i][0] + fresh * pairs[i][1] + model->stray);
        if (likelihood > best) {
            best = likelihood;
            chosen = fresh;
        }
    }
    free(pairs);
    return chosen;
}

static bool learn_from(struct tvseg_markov *model, const struct tvseg_visit *visits, size_t count,
                       double *outliers, struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t coefficients = (schema->term_count + 1) * tvseg_schema_outputs(schema);
    if (!schema->family->distribution->additive && coefficients > MOST_COEFFICIENTS)
        return TVSEG_FAIL(
            error,
            "a state would have %zu coefficients, and %s can have %d: use fewer lags or classes",
            coefficients, schema->family->name, MOST_COEFFICIENTS);
    struct tvseg_training training;
    bool gathered = tvseg_training_gather(model, visits, count, &training, error);
    if (gathered)
        *outliers = learn_laws(model, &training, visits, count);
    tvseg_training_free(&training);
    return gathered;
}

bool tvseg_markov_learn_laws(struct tvseg_markov *model, const struct tvseg_visit *visits,
                             size_t count, struct tvseg_error *error)
{
    double outliers;
    return learn_from(model, visits, count, &outliers, error);
}

bool tvseg_markov_learn(struct tvseg_markov *model, const struct tvseg_visit *visits, size_t count,
                        struct tvseg_error *error)
{
    double outliers;
    if (!learn_from(model, visits, count, &outliers, error))
        return false;
    learn_durations(model, visits, count);
    learn_transitions(model, visits, count);
    model->stray = stray_for(visits, count, outliers);
    model->fresh = model->schema.reach > 0 ? fresh_for(model, visits, count) : 0;
    return true;
}
