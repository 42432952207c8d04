/* A state's law for counts or classes: its family's own estimate, from the state's rows and a
 * faint copy of all rows.  Without regressors that is a gamma or Dirichlet prior about the overall
 * rate or shares.  It makes possible whatever any state has done. */
#include "markov/estimate.h"

#include <string.h>

#include "model/block.h"
#include "numeric/dense.h"

/* The copy is of at most this many rows, evenly spaced. */
enum { MOST_BORROWED = 4096 };

/* Counts are called overdispersed beyond this score, which is normal if they are not. */
static const double OVERDISPERSED = 3;

/* A gamma law of shape 1/100 is all but a point at 0, and nothing wider is of use. */
static const double MOST_TAIL = 100;

struct rows {
    size_t count;
    double *x, *y, *weight, *exposure;
};

static void append(const struct tvseg_lesson *lesson, size_t row, double weight, struct rows *rows)
{
    const struct tvseg_corpus *corpus = lesson->corpus;
    size_t n = lesson->schema->term_count, p = lesson->schema->responses, at = rows->count++;
    rows->x[at * (n + 1)] = 1;
    memcpy(rows->x + at * (n + 1) + 1, corpus->z + row * corpus->width, n * sizeof(double));
    memcpy(rows->y + at * p, corpus->z + row * corpus->width + n, p * sizeof(double));
    rows->weight[at] = weight * corpus->weight[row];
    rows->exposure[at] = corpus->exposure[row];
}

/* The copy weighs one row for each of a predictor's parameters.  For counts it is lighter still if
 * that would hold more than one count each, which could swamp an idle state beside a busy one. */
static double strength_of(const struct tvseg_lesson *lesson)
{
    const struct tvseg_corpus *corpus = lesson->corpus;
    size_t n = lesson->schema->term_count;
    double busiest = 1;
    for (size_t j = n;
         j < corpus->width && lesson->schema->family->response == TVSEG_RESPONSE_COUNT; j++) {
        double total = 0;
        for (size_t row = 0; row < corpus->rows; row++)
            total += corpus->weight[row] * corpus->z[row * corpus->width + j];
        busiest = fmax(busiest, total / (double)corpus->rows);
    }
    return (double)(n + 1) / busiest;
}

static struct tvseg_design design_for(const struct tvseg_lesson *lesson, size_t k,
                                      struct tvseg_pool *pool)
{
    const struct tvseg_schema *schema = lesson->schema;
    const struct tvseg_corpus *corpus = lesson->corpus;
    size_t n = schema->term_count, p = schema->responses;
    size_t borrowed = corpus->rows < MOST_BORROWED ? corpus->rows : MOST_BORROWED;
    size_t count = corpus->first[k + 1] - corpus->first[k] + borrowed;
    struct rows rows = {.x = tvseg_pool_doubles(pool, count * (n + 1)),
                        .y = tvseg_pool_doubles(pool, count * p),
                        .weight = tvseg_pool_doubles(pool, count),
                        .exposure = tvseg_pool_doubles(pool, count)};
    for (size_t row = corpus->first[k]; row < corpus->first[k + 1]; row++)
        append(lesson, row, 1, &rows);
    double faint = strength_of(lesson) / (double)borrowed;
    for (size_t i = 0; i < borrowed; i++)
        append(lesson, i * corpus->rows / borrowed, faint, &rows);
    return (struct tvseg_design){
        .rows = count,
        .responses = p,
        .regressors = n + 1,
        .classes = schema->variables[0].classes.count,
        .intercept = true,
        .y = rows.y,
        .x = rows.x,
        .x_stride = n > 0 ? n + 1 : 0,
        .weight = rows.weight,
        .exposure = schema->has_exposure ? rows.exposure : NULL,
        .variance_floor = lesson->variance_floor,
    };
}

/* E[(y − μ)² − y] = tail μ², and for Poisson counts its variance is 2μ². */
static double overdispersion(const struct tvseg_lesson *lesson, size_t k,
                             const struct tvseg_markov_state *state, double *predictor)
{
    const struct tvseg_corpus *corpus = lesson->corpus;
    double excess = 0, squares = 0;
    for (size_t row = corpus->first[k]; row < corpus->first[k + 1]; row++) {
        const double *z = corpus->z + row * corpus->width;
        tvseg_markov_predict(lesson->schema, state, z, predictor);
        for (size_t j = 0; j < lesson->schema->responses; j++) {
            double count = z[lesson->schema->term_count + j];
            double mean = corpus->exposure[row] * exp(predictor[j]);
            excess += corpus->weight[row] * ((count - mean) * (count - mean) - count);
            squares += corpus->weight[row] * mean * mean;
        }
    }
    if (!(excess > OVERDISPERSED * sqrt(2 * squares)))
        return 0;
    return fmin(fmax(excess / squares, TVSEG_MARKOV_LEAST_TAIL), MOST_TAIL);
}

void tvseg_estimate_discrete(const struct tvseg_lesson *lesson, size_t k,
                             struct tvseg_markov_state *state)
{
    const struct tvseg_family *family = lesson->schema->family;
    size_t n = lesson->schema->term_count, m = tvseg_schema_outputs(lesson->schema);
    struct tvseg_pool pool = {0};
    struct tvseg_design design = design_for(lesson, k, &pool);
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
        state->tail = overdispersion(lesson, k, state, tvseg_pool_doubles(&pool, m));
    tvseg_pool_free(&pool);
}
