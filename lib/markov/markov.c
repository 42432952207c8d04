#include "markov/markov.h"

#include <stdlib.h>

#include "base/size.h"
#include "numeric/dense.h"

/* Up to this many states, listing every transition costs no more than treating unseen ones apart.
 */
enum { FEW_STATES = 8 };

void tvseg_markov_add_states(struct tvseg_markov *model, size_t count)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t n = schema->term_count, p = tvseg_schema_width(schema), m = tvseg_schema_outputs(schema);
    struct tvseg_pool *pool = &model->pool;
    model->state_count = count;
    model->states = tvseg_pool_alloc(pool, count, sizeof *model->states);
    for (size_t k = 0; k < count; k++)
        model->states[k] = (struct tvseg_markov_state){
            .means = tvseg_pool_doubles(pool, m),
            .intercepts = tvseg_pool_doubles(pool, m),
            .coefficients = tvseg_pool_doubles(pool, m * n),
            .noise = tvseg_pool_doubles(pool, p * p),
            .regressor_mean = tvseg_pool_doubles(pool, n),
            .regressor_spread = tvseg_pool_doubles(pool, n * n),
            .next = tvseg_pool_doubles(pool, count),
        };
}

void tvseg_markov_free(struct tvseg_markov *model)
{
    tvseg_schema_free(&model->schema);
    tvseg_pool_free(&model->pool);
    *model = (struct tvseg_markov){0};
}

static int compare_with_state(const void *number, const void *state)
{
    return tvseg_compare_sizes(number, &((const struct tvseg_markov_state *)state)->number);
}

size_t tvseg_markov_find_state(const struct tvseg_markov *model, size_t number)
{
    const struct tvseg_markov_state *found =
        bsearch(&number, model->states, model->state_count, sizeof *found, compare_with_state);
    return found ? (size_t)(found - model->states) : TVSEG_NONE;
}

void tvseg_markov_add_window(struct tvseg_markov *model, struct tvseg_window_law law)
{
    law.centre = tvseg_pool_doubles(&model->pool, law.descriptors);
    law.loadings = tvseg_pool_doubles(&model->pool, law.axes * law.descriptors);
    law.means = tvseg_pool_doubles(&model->pool, model->state_count * law.axes);
    law.spreads = tvseg_pool_doubles(&model->pool, model->state_count * law.axes * law.axes);
    model->windows[model->window_count++] = law;
}

struct tvseg_markov tvseg_markov_twin(const struct tvseg_markov *model)
{
    struct tvseg_markov twin = *model;
    twin.pool = (struct tvseg_pool){0};
    twin.window_count = 0;
    tvseg_markov_add_states(&twin, model->state_count);
    for (size_t k = 0; k < model->state_count; k++) {
        twin.states[k].number = model->states[k].number;
        twin.states[k].name = model->states[k].name;
    }
    for (size_t w = 0; w < model->window_count; w++)
        tvseg_markov_add_window(&twin, model->windows[w]);
    return twin;
}

void tvseg_markov_adopt(struct tvseg_markov *model, struct tvseg_markov *twin)
{
    for (size_t i = 0; i < model->pool.count; i++)
        tvseg_pool_adopt(&twin->pool, model->pool.arrays[i]);
    model->pool.count = 0;
    tvseg_pool_free(&model->pool);
    *model = *twin;
    twin->pool = (struct tvseg_pool){0};
}

double tvseg_markov_unseen_transition(const struct tvseg_markov *model, size_t k)
{
    double least = model->state_count > FEW_STATES ? 1 : 0;
    for (size_t j = 0; j < model->state_count; j++)
        if (j != k && model->states[k].next[j] < least)
            least = model->states[k].next[j];
    return least;
}

size_t tvseg_likeliest(size_t count, const double *probabilities)
{
    size_t best = 0;
    for (size_t k = 1; k < count; k++)
        if (probabilities[k] > probabilities[best])
            best = k;
    return best;
}

void tvseg_markov_predict(const struct tvseg_schema *schema, const struct tvseg_markov_state *state,
                          const double *x, double *predictor)
{
    size_t n = schema->term_count, m = tvseg_schema_outputs(schema);
    for (size_t j = 0; j < m; j++)
        predictor[j] = state->intercepts[j] + tvseg_dot(n, state->coefficients + j * n, x);
}

void tvseg_spread_from_covariance(size_t size, double *matrix)
{
    for (size_t i = 0; i < size; i++) {
        matrix[i * size + i] = sqrt(matrix[i * size + i]);
        for (size_t j = 0; j < i; j++) {
            double product = matrix[i * size + i] * matrix[j * size + j];
            matrix[i * size + j] = product > 0 ? matrix[i * size + j] / product : 0;
            matrix[j * size + i] = matrix[i * size + j];
        }
    }
}

bool tvseg_spread_factor(size_t size, const double *spread, size_t count, const size_t *chosen,
                         double *lower)
{
    for (size_t i = 0; i < count; i++) {
        const double *row = spread + (chosen ? chosen[i] : i) * size;
        for (size_t j = 0; j < count; j++)
            lower[i * count + j] = j < i ? row[chosen ? chosen[j] : j] : j == i;
    }
    return tvseg_cholesky(count, lower);
}
