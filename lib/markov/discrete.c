/* A state's law for counts or classes: its family's own estimate, from the state's rows and a
 * faint copy of all rows.  Without regressors that is a gamma or Dirichlet prior about the overall
 * rate or shares.  It makes possible whatever any state has done. */
#include "markov/estimate.h"

#include <stdlib.h>
#include <string.h>

#include "model/block.h"
#include "numeric/dense.h"
#include "numeric/order.h"

/* The copy is of at most this many rows, evenly spaced. */
enum { MOST_BORROWED = 4096 };

/* Counts are called overdispersed beyond this score, which is normal if they are not. */
static const double OVERDISPERSED = 3;

/* A gamma law of shape 1/100 is all but a point at 0, and nothing wider is of use. */
static const double MOST_TAIL = 100;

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

/* The copy weighs one row for each of a predictor's parameters.  For counts it is lighter still if
 * that would hold more than one count each, which could swamp an idle state beside a busy one. */
static double strength_of(const struct tvseg_training *training)
{
    size_t n = training->schema->term_count;
    double busiest = 1;
    for (size_t j = n;
         j < training->width && training->schema->family->response == TVSEG_RESPONSE_COUNT; j++) {
        double total = 0;
        for (size_t row = 0; row < training->rows; row++)
            total += training->weight[row] * training->z[row * training->width + j];
        busiest = fmax(busiest, total / (double)training->rows);
    }
    return (double)(n + 1) / busiest;
}

static struct pick *pick_rows(const struct tvseg_training *training, size_t k, size_t *count)
{
    size_t own = training->first[k + 1] - training->first[k];
    size_t borrowed = tvseg_fewer(training->rows, MOST_BORROWED);
    double faint = strength_of(training) / (double)borrowed;
    struct pick *picks = tvseg_alloc(own + borrowed, sizeof *picks);
    for (size_t i = 0; i < own; i++)
        picks[i] = pick_of(training, training->first[k] + i, 1);
    for (size_t i = 0; i < borrowed; i++)
        picks[own + i] = pick_of(training, i * training->rows / borrowed, faint);
    *count = join_equals(picks, own + borrowed);
    return picks;
}

static struct tvseg_design design_for(const struct tvseg_training *training, size_t k,
                                      struct tvseg_pool *pool)
{
    const struct tvseg_schema *schema = training->schema;
    size_t n = schema->term_count, p = schema->responses, rows = 0;
    struct pick *picks = pick_rows(training, k, &rows);
    double *x = tvseg_pool_doubles(pool, rows * (n + 1)), *y = tvseg_pool_doubles(pool, rows * p);
    double *weight = tvseg_pool_doubles(pool, rows), *exposure = tvseg_pool_doubles(pool, rows);
    for (size_t t = 0; t < rows; t++) {
        x[t * (n + 1)] = 1;
        memcpy(x + t * (n + 1) + 1, picks[t].z, n * sizeof *x);
        memcpy(y + t * p, picks[t].z + n, p * sizeof *y);
        weight[t] = picks[t].weight;
        exposure[t] = picks[t].exposure;
    }
    free(picks);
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

/* E[(y − μ)² − y] = tail μ², and for Poisson counts its variance is 2μ². */
static double overdispersion(const struct tvseg_training *training, size_t k,
                             const struct tvseg_markov_state *state, double *predictor)
{
    double excess = 0, squares = 0;
    for (size_t row = training->first[k]; row < training->first[k + 1]; row++) {
        const double *z = training->z + row * training->width;
        tvseg_markov_predict(training->schema, state, z, predictor);
        for (size_t j = 0; j < training->schema->responses; j++) {
            double count = z[training->schema->term_count + j];
            double mean = training->exposure[row] * exp(predictor[j]);
            excess += training->weight[row] * ((count - mean) * (count - mean) - count);
            squares += training->weight[row] * mean * mean;
        }
    }
    if (!(excess > OVERDISPERSED * sqrt(2 * squares)))
        return 0;
    return fmin(fmax(excess / squares, TVSEG_MARKOV_LEAST_TAIL), MOST_TAIL);
}

void tvseg_estimate_discrete(const struct tvseg_training *training, size_t k,
                             struct tvseg_markov_state *state)
{
    const struct tvseg_family *family = training->schema->family;
    size_t n = training->schema->term_count, m = tvseg_schema_outputs(training->schema);
    struct tvseg_pool pool = {0};
    struct tvseg_design design = design_for(training, k, &pool);
    double *theta = tvseg_pool_doubles(&pool, family->dimension(&design));
    struct tvseg_law law = {tvseg_pool_doubles(&pool, (n + 1) * m), state->noise};

    struct tvseg_block block = tvseg_block_create(family, &design);
    tvseg_block_cover(family, &block, 0, design.rows);
    family->estimate(&block, theta);
    family->to_law(&block, theta, &law);
    tvseg_block_free(&block);

    memcpy(state->intercepts, law.coefficients, m * sizeof(double));
    tvseg_transpose(n, m, law.coefficients + m, state->coefficients);
    if (family->response == TVSEG_RESPONSE_COUNT)
        state->tail = overdispersion(training, k, state, tvseg_pool_doubles(&pool, m));
    tvseg_pool_free(&pool);
}
