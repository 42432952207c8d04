#include "markov/trellis.h"

#include <stdlib.h>
#include <string.h>

#include "base/size.h"
#include "numeric/vector.h"

/* Smoothing keeps one belief for this many rows and works out the rest again, in the cache. */
enum { BLOCK_ROWS = 256 };

/* No phase is ever less likely than this, whatever the model forbids.  Its square is still a
 * normal number, so nothing is 0/0 and no arithmetic turns slow. */
static const double LEAST_BELIEF = 1e-120;

/* A route's place among the phases. */
struct leg {
    size_t first, last;
    double share, advance;
};

struct tvseg_trellis {
    const struct tvseg_markov *model;
    size_t states, phases;
    size_t stride, opening; /* the size of a row's evidence, and where that for a new visit is */
    struct leg *legs;       /* state by state */
    double *leaving, *entering; /* for each state */
    double *outlook;            /* for each phase: how well it explains the later rows */
    double *beliefs;            /* for each row of a block */
    struct tvseg_pool pool;
};

struct tvseg_trellis *tvseg_trellis_create(const struct tvseg_markov *model)
{
    struct tvseg_trellis *trellis = tvseg_alloc(1, sizeof *trellis);
    trellis->model = model;
    trellis->states = model->state_count;
    trellis->stride = tvseg_markov_evidence_size(model);
    trellis->opening = trellis->stride - trellis->states;
    trellis->legs =
        tvseg_pool_alloc(&trellis->pool, trellis->states * TVSEG_ROUTES, sizeof(struct leg));
    for (size_t i = 0; i < trellis->states * TVSEG_ROUTES; i++) {
        const struct tvseg_route *route = &model->states[i / TVSEG_ROUTES].routes[i % TVSEG_ROUTES];
        trellis->legs[i] = (struct leg){trellis->phases, trellis->phases + route->phases - 1,
                                        route->share, (double)route->phases / route->mean};
        trellis->phases += route->phases;
    }
    trellis->leaving = tvseg_pool_doubles(&trellis->pool, trellis->states);
    trellis->entering = tvseg_pool_doubles(&trellis->pool, trellis->states);
    trellis->outlook = tvseg_pool_doubles(&trellis->pool, trellis->phases);
    trellis->beliefs = tvseg_pool_doubles(&trellis->pool, BLOCK_ROWS * trellis->phases);
    return trellis;
}

void tvseg_trellis_free(struct tvseg_trellis *trellis)
{
    tvseg_pool_free(&trellis->pool);
    free(trellis);
}

double *tvseg_trellis_prior(const struct tvseg_trellis *trellis)
{
    double *belief = tvseg_alloc(trellis->phases, sizeof *belief);
    for (size_t k = 0; k < trellis->states; k++) {
        const struct tvseg_markov_state *state = &trellis->model->states[k];
        const struct leg *legs = trellis->legs + k * TVSEG_ROUTES;
        double mean = 0;
        for (size_t r = 0; r < TVSEG_ROUTES; r++)
            mean += state->routes[r].share * state->routes[r].mean;
        for (size_t r = 0; r < TVSEG_ROUTES; r++)
            for (size_t s = legs[r].first; s <= legs[r].last; s++)
                belief[s] = state->share * legs[r].share / legs[r].advance / mean;
    }
    return belief;
}

static void normalise(size_t count, double total, double *values)
{
    double factor = 1 / total;
    for (size_t i = 0; i < count; i++)
        values[i] = values[i] * factor + LEAST_BELIEF;
}

/* α′(j) ∝ Σ_i α(i) P(i → j) e(i → j).  `after` may be `before`. */
static void forward(struct tvseg_trellis *trellis, const double *before, const double *evidence,
                    double *after)
{
    size_t states = trellis->states;
    for (size_t k = 0; k < states; k++) {
        trellis->leaving[k] = 0;
        for (const struct leg *leg = trellis->legs + k * TVSEG_ROUTES, *end = leg + TVSEG_ROUTES;
             leg < end; leg++)
            trellis->leaving[k] += before[leg->last] * leg->advance;
    }
    double total = 0;
    for (size_t k = 0; k < states; k++) {
        double entering = 0, weight = evidence[k];
        for (size_t from = 0; from < states; from++)
            entering += trellis->leaving[from] * trellis->model->states[from].next[k];
        double mass = 0;
        for (size_t r = 0; r < TVSEG_ROUTES; r++) {
            struct leg leg = trellis->legs[k * TVSEG_ROUTES + r];
            double inflow = entering * leg.share * evidence[trellis->opening + k];
            for (size_t s = leg.first; s <= leg.last; s++) {
                double here = before[s] * weight, outflow = here * leg.advance;
                mass += after[s] = here - outflow + inflow;
                inflow = outflow;
            }
        }
        total += mass;
    }
    normalise(trellis->phases, total, after);
}

/* β′(i) ∝ Σ_j P(i → j) e(i → j) β(j), in place. */
static void backward(struct tvseg_trellis *trellis, const double *evidence)
{
    size_t states = trellis->states;
    double *outlook = trellis->outlook;
    for (size_t k = 0; k < states; k++) {
        const struct leg *legs = trellis->legs + k * TVSEG_ROUTES;
        trellis->entering[k] = 0;
        for (size_t r = 0; r < TVSEG_ROUTES; r++)
            trellis->entering[k] +=
                legs[r].share * outlook[legs[r].first] * evidence[trellis->opening + k];
    }
    double total = 0;
    for (size_t k = 0; k < states; k++) {
        double leaving = tvseg_dot(states, trellis->model->states[k].next, trellis->entering);
        double mass = 0, weight = evidence[k];
        for (size_t r = 0; r < TVSEG_ROUTES; r++) {
            struct leg leg = trellis->legs[k * TVSEG_ROUTES + r];
            double onward = leaving;
            for (size_t s = leg.last + 1; s-- > leg.first;) {
                double here = outlook[s] * weight;
                mass += outlook[s] = (1 - leg.advance) * here + leg.advance * onward;
                onward = here;
            }
        }
        total += mass;
    }
    normalise(trellis->phases, total, outlook);
}

/* P(state) ∝ Σ α β over its phases. */
static void combine(const struct tvseg_trellis *trellis, const double *belief,
                    double *probabilities)
{
    double total = 0;
    for (size_t k = 0; k < trellis->states; k++) {
        const struct leg *legs = trellis->legs + k * TVSEG_ROUTES;
        size_t first = legs[0].first, count = legs[TVSEG_ROUTES - 1].last + 1 - first;
        total += probabilities[k] = tvseg_dot(count, belief + first, trellis->outlook + first);
    }
    for (size_t k = 0; k < trellis->states; k++)
        probabilities[k] /= total;
}

static void forget_later_rows(struct tvseg_trellis *trellis)
{
    for (size_t s = 0; s < trellis->phases; s++)
        trellis->outlook[s] = 1;
}

void tvseg_trellis_step(struct tvseg_trellis *trellis, double *belief, const double *evidence,
                        size_t rows, double *probabilities)
{
    forward(trellis, belief, evidence, belief);
    forget_later_rows(trellis);
    for (size_t t = rows - 1; t > 0; t--)
        backward(trellis, evidence + t * trellis->stride);
    combine(trellis, belief, probabilities);
}

/* Takes the outlook from the block's last row back to the row before its first. */
static void smooth_block(struct tvseg_trellis *trellis, const double *before, double *evidence,
                         size_t rows)
{
    size_t stride = trellis->stride, phases = trellis->phases;
    for (size_t t = 0; t < rows; t++) {
        forward(trellis, before, evidence + t * stride, trellis->beliefs + t * phases);
        before = trellis->beliefs + t * phases;
    }
    double *probabilities = trellis->leaving; /* which only forward() needs */
    for (size_t t = rows; t-- > 0;) {
        combine(trellis, trellis->beliefs + t * phases, probabilities);
        backward(trellis, evidence + t * stride);
        memcpy(evidence + t * stride, probabilities, trellis->states * sizeof(double));
    }
}

void tvseg_trellis_smooth(struct tvseg_trellis *trellis, double *belief, double *evidence,
                          size_t rows)
{
    size_t blocks = tvseg_parts(rows, BLOCK_ROWS);
    double *kept = tvseg_alloc(blocks, trellis->phases * sizeof *kept);
    for (size_t t = 0; t < rows; t++) {
        if (t % BLOCK_ROWS == 0)
            memcpy(kept + t / BLOCK_ROWS * trellis->phases, belief, trellis->phases * sizeof *kept);
        forward(trellis, belief, evidence + t * trellis->stride, belief);
    }
    forget_later_rows(trellis);
    for (size_t block = blocks, end = rows; block-- > 0; end = block * BLOCK_ROWS)
        smooth_block(trellis, kept + block * trellis->phases,
                     evidence + block * BLOCK_ROWS * trellis->stride, end - block * BLOCK_ROWS);
    free(kept);
}

size_t tvseg_likeliest(size_t count, const double *probabilities)
{
    size_t best = 0;
    for (size_t k = 1; k < count; k++)
        if (probabilities[k] > probabilities[best])
            best = k;
    return best;
}
