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

/* A transition that was seen.  Its chance is less that of an unseen one, which is added apart. */
struct link {
    size_t from, to;
    double chance;
};

struct tvseg_trellis {
    const struct tvseg_markov *model;
    size_t states, phases;
    size_t stride, opening; /* the size of a row's evidence, and where that for a new visit is */
    struct leg *legs;       /* state by state */
    struct link *links;
    size_t link_count;
    double *unseen;             /* for each state: the chance of passing to any given other */
    double *leaving, *entering; /* for each state: the flow out of its visits, and into them */
    double *spare;              /* scratch, for each state */
    double *outlook;            /* for each phase: how well it explains the later rows */
    double *beliefs;            /* for each row of a block */
    struct tvseg_pool pool;
};

static void find_links(struct tvseg_trellis *trellis)
{
    size_t capacity = 0;
    trellis->unseen = tvseg_pool_doubles(&trellis->pool, trellis->states);
    for (size_t from = 0; from < trellis->states; from++) {
        double unseen = trellis->unseen[from] =
            tvseg_markov_unseen_transition(trellis->model, from);
        for (size_t to = 0; to < trellis->states; to++) {
            double chance = trellis->model->states[from].next[to] - (to != from ? unseen : 0);
            if (chance == 0)
                continue;
            trellis->links =
                tvseg_grow(trellis->links, &capacity, trellis->link_count + 1, sizeof(struct link));
            trellis->links[trellis->link_count++] = (struct link){from, to, chance};
        }
    }
}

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
    find_links(trellis);
    trellis->spare = tvseg_pool_doubles(&trellis->pool, trellis->states);
    trellis->leaving = tvseg_pool_doubles(&trellis->pool, trellis->states);
    trellis->entering = tvseg_pool_doubles(&trellis->pool, trellis->states);
    trellis->outlook = tvseg_pool_doubles(&trellis->pool, trellis->phases);
    trellis->beliefs = tvseg_pool_doubles(&trellis->pool, BLOCK_ROWS * trellis->phases);
    return trellis;
}

void tvseg_trellis_free(struct tvseg_trellis *trellis)
{
    tvseg_pool_free(&trellis->pool);
    free(trellis->links);
    free(trellis);
}

double *tvseg_trellis_prior(const struct tvseg_trellis *trellis)
{
    double *belief = tvseg_alloc(trellis->phases, sizeof *belief);
    for (size_t k = 0; k < trellis->states; k++) {
        const struct tvseg_markov_state *state = &trellis->model->states[k];
        const struct leg *legs = trellis->legs + k * TVSEG_ROUTES;
        double mean = tvseg_duration_mean(state->routes);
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

/* others[k] ← the sum of the values but the kth.  Subtracting it from their total would lose all
 * that is small beside it. */
static void sum_others(size_t count, const double *values, double *others)
{
    double before = 0, after = 0;
    for (size_t k = 0; k < count; k++) {
        others[k] = before;
        before += values[k];
    }
    for (size_t k = count; k-- > 0;) {
        others[k] += after;
        after += values[k];
    }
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
        trellis->spare[k] = trellis->leaving[k] * trellis->unseen[k];
    }
    sum_others(states, trellis->spare, trellis->entering);
    for (const struct link *link = trellis->links; link < trellis->links + trellis->link_count;
         link++)
        trellis->entering[link->to] += trellis->leaving[link->from] * link->chance;
    double total = 0;
    for (size_t k = 0; k < states; k++) {
        double entering = trellis->entering[k], weight = evidence[k], mass = 0;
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
    sum_others(states, trellis->entering, trellis->spare);
    for (size_t k = 0; k < states; k++)
        trellis->spare[k] *= trellis->unseen[k];
    for (const struct link *link = trellis->links; link < trellis->links + trellis->link_count;
         link++)
        trellis->spare[link->from] += link->chance * trellis->entering[link->to];
    double total = 0;
    for (size_t k = 0; k < states; k++) {
        double leaving = trellis->spare[k], weight = evidence[k], mass = 0;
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

void tvseg_trellis_smooth_series(const struct tvseg_markov *model, double *evidence, size_t rows)
{
    size_t states = model->state_count, size = tvseg_markov_evidence_size(model);
    struct tvseg_trellis *trellis = tvseg_trellis_create(model);
    double *belief = tvseg_trellis_prior(trellis);
    tvseg_trellis_smooth(trellis, belief, evidence, rows);
    free(belief);
    tvseg_trellis_free(trellis);
    for (size_t t = 1; size > states && t < rows; t++)
        memcpy(evidence + t * states, evidence + t * size, states * sizeof *evidence);
}
