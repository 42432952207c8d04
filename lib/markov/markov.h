/* The generative model: a hidden semi-Markov chain of states, each with a law for its rows.
 *
 * Given a row's n regressors x, a state's predictor is η = intercepts + coefficients x, and the
 * family's distribution does the rest.  All is in the data's units.
 *
 * In a switching autoregression a new state takes up where the last left off, and drifts to its own
 * level.  Real levels often jump instead, however smooth the noise.  So a visit may start afresh:
 * its first row is then drawn as if its lags were unknown.
 *
 * That is all that it takes to draw a series.  To decode a real one, a model may also have laws for
 * the windows around a row, and weights that say how far each kind of law is to be believed. */
#ifndef TVSEG_MARKOV_MARKOV_H
#define TVSEG_MARKOV_MARKOV_H

#include "base/memory.h"
#include "markov/duration.h"
#include "markov/schema.h"

enum {
    TVSEG_MARKOV_MOST_STATES = 1000, /* a model holds a transition for every pair of them */
    TVSEG_MARKOV_MOST_WINDOWS = 16,
    TVSEG_NARROWEST_WINDOW = 4,
};

/* A "spread" is a symmetric matrix with standard deviations on its diagonal and correlations off
 * it.  These are what the file shows, so it reads back exactly.  A deviation of 0 marks a column
 * that was constant. */
struct tvseg_markov_state {
    size_t number;    /* as in the segment table */
    const char *name; /* or NULL in every state */
    double share;     /* of the rows */
    double *means;    /* m: of the outputs; only for people to read */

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

/* The kinds of evidence.  A window's levels and its swings are kept apart, since a new visit may
 * have the swings of its state and not the levels: a sensor slips, or a baseline drifts. */
enum tvseg_source { TVSEG_FROM_ROWS, TVSEG_FROM_LEVELS, TVSEG_FROM_SWINGS, TVSEG_SOURCES };

/* A response as windows see it: a number, or one coordinate of an angle. */
struct tvseg_channel {
    size_t variable, part;
    double quiet; /* swings that are much smaller than this are alike */
};

/* The levels or the swings of the windows of one width.  A window's place is loadings × (its
 * descriptors − centre). */
struct tvseg_window_law {
    size_t width;  /* in rows */
    size_t swings; /* descriptors for each octave of each channel; 0 for its level */
    size_t descriptors, axes;
    double weight;    /* of its log-likelihood, in each row */
    double *centre;   /* descriptors */
    double *loadings; /* axes × descriptors */
    double *means;    /* of the place: states × axes */
    double *spreads;  /* the same: an axes × axes spread for each state */
};

static inline enum tvseg_source tvseg_window_source(const struct tvseg_window_law *law)
{
    return law->swings > 0 ? TVSEG_FROM_SWINGS : TVSEG_FROM_LEVELS;
}

/* Zeroed, it is empty. */
struct tvseg_markov {
    size_t version; /* of the file that it was read from, if it was */
    bool relative;  /* each series is standardised by its own mean and deviation */
    struct tvseg_schema schema;
    struct tvseg_markov_state *states; /* by rising number */
    size_t state_count;
    double stray; /* a decoder's allowance for a row that looks like any state but its own */
    double fresh; /* the chance that a visit's first row owes nothing to the rows before it */

    double row_weight; /* of a row's own log-likelihood: 1 if rows are independent */
    struct tvseg_channel *channels;
    size_t channel_count;
    struct tvseg_window_law windows[TVSEG_MARKOV_MOST_WINDOWS];
    size_t window_count;
    double limits[TVSEG_SOURCES]; /* a greater misfit is strange */
    struct tvseg_pool pool;
};

/* Gives a model whose schema is complete its states, with every parameter 0. */
void tvseg_markov_add_states(struct tvseg_markov *model, size_t count);
void tvseg_markov_free(struct tvseg_markov *model);

/* The index of the state of that number, or TVSEG_NONE. */
size_t tvseg_markov_find_state(const struct tvseg_markov *model, size_t number);

/* Gives it a width of window, with the law's sizes and weight, and every parameter 0. */
void tvseg_markov_add_window(struct tvseg_markov *model, struct tvseg_window_law law);

/* A model with the same states, windows and weights, whose laws and chain are still to be learned.
 * It borrows the rest, so free only its pool. */
struct tvseg_markov tvseg_markov_twin(const struct tvseg_markov *model);

/* Makes the model what its twin is, and empties the twin's pool. */
void tvseg_markov_adopt(struct tvseg_markov *model, struct tvseg_markov *twin);

/* The chance that state k is followed by any given state that was never seen to follow it: the
 * least of its transitions to others.  It is 0 where the states are so few that all may as well be
 * listed. */
double tvseg_markov_unseen_transition(const struct tvseg_markov *model, size_t k);

/* The index of the first of the largest. */
size_t tvseg_likeliest(size_t count, const double *probabilities);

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
