/* A state's law where a link stands between predictors and responses: its family's own estimate,
 * from the state's rows and a copy of all rows at a small weight.  Without regressors that is the
 * conjugate prior about the overall mean.  It keeps possible a class or count that only other
 * states have shown. */
#include "markov/estimate.h"

#include <stdlib.h>
#include <string.h>

#include "model/block.h"
#include "numeric/dense.h"
#include "numeric/order.h"

/* The copy is of at most this many rows, evenly spaced. */
enum { MOST_BORROWED = 4096 };

/* A row of the training set, at the weight that this estimate gives it. */
struct pick {
    const double *z;
    size_t width;
    double exposure, weight;
};

static struct pick pick_of(const struct tvseg_training *training, size_t row, double weight)
{
    return (struct pick){training->z + row * training->width, training->width,
                         training->exposure[row], weight * training->weight[row]};
}

static int compare_picks(const void *first, const void *second)
{
    const struct pick *a = first, *b = second;
    for (size_t i = 0; i < a->width; i++)
        if (a->z[i] != b->z[i])
            return a->z[i] < b->z[i] ? -1 : 1;
    return (a->exposure > b->exposure) - (a->exposure < b->exposure);
}

/* Joins equal rows, and returns how many are left.  A chain of c classes has only c² kinds, and
 * each row costs the estimate c⁴. */
static size_t join_equals(struct pick *picks, size_t count)
{
    size_t kept = 1;
    qsort(picks, count, sizeof *picks, compare_picks);
    for (size_t i = 1; i < count; i++)
        if (compare_picks(&picks[kept - 1], &picks[i]) == 0)
            picks[kept - 1].weight += picks[i].weight;
        else
            picks[kept++] = picks[i];
    return kept;
}

/* The copy weighs one row for each of a predictor's parameters, or less if the family says so. */
static double strength_of(const struct tvseg_training *training, struct tvseg_pool *pool)
{
    const struct tvseg_distribution *distribution = training->schema->family->distribution;
    size_t width = training->width, n = training->schema->term_count, p = width - n;
    if (!distribution->prior_discount)
        return (double)(n + 1);
    double *means = tvseg_pool_doubles(pool, p), *variances = tvseg_pool_doubles(pool, p);
    for (size_t j = 0; j < p; j++) {
        for (size_t row = 0; row < training->rows; row++)
            means[j] += training->weight[row] * training->z[row * width + n + j];
        means[j] /= (double)training->rows;
        variances[j] = training->pooled[(n + j) * (width + 1)];
    }
    return (double)(n + 1) / distribution->prior_discount(p, means, variances);
}

static struct tvseg_design design_of(const struct tvseg_training *training,
                                     const struct pick *picks, size_t rows, struct tvseg_pool *pool)
{
    const struct tvseg_schema *schema = training->schema;
    size_t n = schema->term_count, p = training->width - n;
    double *x = tvseg_pool_doubles(pool, rows * (n + 1)), *y = tvseg_pool_doubles(pool, rows * p);
    double *weight = tvseg_pool_doubles(pool, rows), *exposure = tvseg_pool_doubles(pool, rows);
    for (size_t t = 0; t < rows; t++) {
        x[t * (n + 1)] = 1;
        memcpy(x + t * (n + 1) + 1, picks[t].z, n * sizeof *x);
        memcpy(y + t * p, picks[t].z + n, p * sizeof *y);
        weight[t] = picks[t].weight;
        exposure[t] = picks[t].exposure;
    }
    return (struct tvseg_design){
        .rows = rows,
        .responses = p,
        .regressors = n + 1,
        .classes = schema->variables[0].classes.count,
        .intercept = true,
        .y = y,
        .x = x,
        .x_stride = n > 0 ? n + 1 : 0,
        .weight = weight,
        .exposure = schema->has_exposure ? exposure : NULL,
        .variance_floor = training->variance_floor,
    };
}

/* The rows of state k, then `borrowed` rows of the copy. */
static struct pick *pick_rows(const struct tvseg_training *training, size_t k, size_t borrowed,
                              struct tvseg_pool *pool)
{
    size_t own = training->first[k + 1] - training->first[k];
    double strength = strength_of(training, pool);
    struct pick *picks = tvseg_pool_alloc(pool, own + borrowed, sizeof *picks);
    for (size_t i = 0; i < own; i++)
        picks[i] = pick_of(training, training->first[k] + i, 1);
    for (size_t i = 0; i < borrowed; i++)
        picks[own + i] =
            pick_of(training, i * training->rows / borrowed, strength / (double)borrowed);
    return picks;
}

static double tail_of(const struct tvseg_schema *schema, const struct tvseg_design *own,
                      const struct tvseg_markov_state *state, struct tvseg_pool *pool)
{
    const struct tvseg_distribution *distribution = schema->family->distribution;
    size_t m = tvseg_design_outputs(own);
    double *means = tvseg_pool_doubles(pool, own->rows * m);
    for (size_t row = 0; row < own->rows; row++) {
        tvseg_markov_predict(schema, state, tvseg_design_x(own, row) + 1, means + row * m);
        distribution->inverse_link(m, tvseg_design_exposure(own, row), means + row * m);
    }
    return distribution->estimate_tail(own, means);
}

void tvseg_estimate_linked(const struct tvseg_training *training, size_t k,
                           struct tvseg_markov_state *state)
{
    const struct tvseg_family *family = training->schema->family;
    size_t n = training->schema->term_count, m = tvseg_schema_outputs(training->schema);
    size_t own = training->first[k + 1] - training->first[k];
    size_t borrowed = tvseg_fewer(training->rows, MOST_BORROWED);
    struct tvseg_pool pool = {0};
    struct pick *picks = pick_rows(training, k, borrowed, &pool);
    bool has_tail = family->distribution->estimate_tail;
    struct tvseg_design own_rows = design_of(training, picks, has_tail ? own : 0, &pool);
    struct tvseg_design design =
        design_of(training, picks, join_equals(picks, own + borrowed), &pool);
    double *theta = tvseg_pool_doubles(&pool, family->dimension(&design));
    struct tvseg_law law = {tvseg_pool_doubles(&pool, (n + 1) * m), state->noise};

    struct tvseg_block block = tvseg_block_create(family, &design);
    tvseg_block_cover(family, &block, 0, design.rows);
    family->estimate(&block, theta);
    family->to_law(&block, theta, &law);
    tvseg_block_free(&block);

    memcpy(state->intercepts, law.coefficients, m * sizeof(double));
    tvseg_transpose(n, m, law.coefficients + m, state->coefficients);
    if (has_tail)
        state->tail = tail_of(training->schema, &own_rows, state, &pool);
    tvseg_pool_free(&pool);
}
