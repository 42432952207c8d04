/* The generative model: a hidden semi-Markov chain of states, each with a law for its rows.
 *
 * Given a row's n regressors x, a state's predictor is η = intercepts + coefficients x, and the
 * family's distribution does the rest.  All is in the data's units.
 *
 * In a switching autoregression a new state takes up where the last left off, and drifts to its own
 * level.  Real levels often jump instead, however smooth the noise.  So a visit may start afresh:
 * its first row is then drawn as if its lags were unknown. */
#ifndef TVSEG_MARKOV_MARKOV_H
#define TVSEG_MARKOV_MARKOV_H

#include "base/memory.h"
#include "markov/duration.h"
#include "markov/schema.h"

/* Each row takes time for every pair of states. */
enum { TVSEG_MARKOV_MOST_STATES = 1000 };

/* A "spread" is a symmetric matrix with standard deviations on its diagonal and correlations off
 * it.  These are what the file shows, so it reads back exactly.  A deviation of 0 marks a column
 * that was constant. */
struct tvseg_markov_state {
    size_t number; /* as in the segment table */
    double share;  /* of the rows */
    double *means; /* m: of the outputs; only for people to read */

    double *intercepts;   /* m */
    double *coefficients; /* m × n */
    double *noise;        /* a p × p spread, if the noise is additive */
    double tail;

    /* What the regressors are like in this state, to stand in where they are unknown. */
    double *regressor_mean;   /* n */
    double *regressor_spread; /* n × n */
    double exposure;          /* its mean */

    struct tvseg_route routes[TVSEG_ROUTES];
    double *next; /* for each state, the probability that it follows a visit to this one */
};

/* Zeroed, it is empty. */
struct tvseg_markov {
    struct tvseg_schema schema;
    struct tvseg_markov_state *states; /* by rising number */
    size_t state_count;
    double stray; /* a decoder's allowance for a row that looks like any state but its own */
    double fresh; /* the chance that a visit's first row owes nothing to the rows before it */
    struct tvseg_pool pool;
};

/* Gives a model whose schema is complete its states, with every parameter 0. */
void tvseg_markov_add_states(struct tvseg_markov *model, size_t count);
void tvseg_markov_free(struct tvseg_markov *model);

/* A row's evidence is in proportion to its likelihood in each of the K states.  If visits can start
 * afresh, K more numbers give the same for a row that opens a visit.  This is how many there are.
 */
static inline size_t tvseg_markov_evidence_size(const struct tvseg_markov *model)
{
    return (model->fresh > 0 ? 2 : 1) * model->state_count;
}

/* η, for regressors that are all present. */
void tvseg_markov_predict(const struct tvseg_schema *schema, const struct tvseg_markov_state *state,
                          const double *x, double *predictor);

/* Turns a covariance matrix into a spread, in place. */
void tvseg_spread_from_covariance(size_t size, double *matrix);

/* Fills `lower` with the Cholesky factor of the correlations among `count` of the spread's `size`
 * columns: those in `chosen`, or the first if that is NULL.  It is 0 above the diagonal.  False if
 * they are not positive definite. */
bool tvseg_spread_factor(size_t size, const double *spread, size_t count, const size_t *chosen,
                         double *lower);

#endif
