#include "markov/markov.h"

#include "numeric/dense.h"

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
