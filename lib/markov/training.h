/* The rows that a model learns from, sorted by state, complete and standardised. */
#ifndef TVSEG_MARKOV_TRAINING_H
#define TVSEG_MARKOV_TRAINING_H

#include "markov/markov.h"

/* A visit to a state, as it stands in the data. */
struct tvseg_visit {
    struct tvseg_history history; /* its whole series */
    const double *weight;         /* for each row of the series, or NULL for 1 */
    size_t rows;                  /* of the series */
    size_t start, end;            /* rows start … end − 1 */
    size_t state;                 /* an index into the model's */
};

/* Visits come series by series, in order, and may have gaps between them.  Zeroed, it is empty; its
 * holder frees `at`. */
struct tvseg_visits {
    struct tvseg_visit *at;
    size_t count, capacity;
};

/* Whether `second` begins where `first` ends. */
static inline bool tvseg_visits_meet(const struct tvseg_visit *first,
                                     const struct tvseg_visit *second)
{
    return first->history.values == second->history.values && first->end == second->start;
}

static inline bool tvseg_visit_weighs(const struct tvseg_visit *visit, size_t row)
{
    return !visit->weight || visit->weight[row] > 0;
}

/* Appends a visit, or lengthens the last if it goes on from there.  A state of TVSEG_NONE adds
 * nothing. */
void tvseg_visits_add(struct tvseg_visits *visits, struct tvseg_visit visit);

struct tvseg_training {
    const struct tvseg_schema *schema;
    size_t rows, states;
    size_t *first; /* state k has rows first[k] … first[k + 1] − 1, in the data's order */
    size_t width;  /* n + p */
    double *z;     /* rows × width: the terms, then the responses */
    double *weight, *exposure; /* for each row; the weights average 1 */

    /* A column is centre + scale × z in the data's units.  A constant one has a scale of 0, and
     * responses are left as they are unless their noise is additive. */
    double *centre, *scale;

    /* What the states have in common, which tvseg_markov_learn measures. */
    const double *pooled;         /* width × width: the covariance within states */
    const double *variance_floor; /* for each response */
    struct tvseg_pool pool;
};

/* Leaves out rows that lack a value and, with lags, those that open a visit.  A state that can't
 * spare them keeps them, with gaps filled from its other rows.  Free the set whether or not
 * this succeeds. */
bool tvseg_training_gather(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                           size_t count, struct tvseg_training *training,
                           struct tvseg_error *error);
void tvseg_training_free(struct tvseg_training *training);

#endif
