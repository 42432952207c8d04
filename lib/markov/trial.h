/* Rows whose states are known, laid end to end, with the evidence that a model finds in them. */
#ifndef TVSEG_MARKOV_TRIAL_H
#define TVSEG_MARKOV_TRIAL_H

#include "markov/training.h"

struct tvseg_trial_row {
    const struct tvseg_visit *visit;
    size_t row;  /* in its series */
    size_t fold; /* from 0; the caller sets it */
    double weight;
};

struct tvseg_trial {
    struct tvseg_markov chain; /* which decodes it */
    struct tvseg_trial_row *at;
    size_t rows, visits;
    double *scores[TVSEG_SOURCES];  /* for each row, the logs of its evidence */
    double *misfits[TVSEG_SOURCES]; /* for each row */
    struct tvseg_pool pool;
};

/* Takes the visits' rows, or runs of them at even intervals if they are many. */
struct tvseg_trial tvseg_trial_create(const struct tvseg_markov *model,
                                      const struct tvseg_visit *visits, size_t count);
void tvseg_trial_free(struct tvseg_trial *trial);

/* Scores the rows of one fold by the laws of `model`, a model of the same states.  Windows count at
 * its weights, and rows at 1. */
void tvseg_trial_score(struct tvseg_trial *trial, enum tvseg_source source, size_t fold,
                       const struct tvseg_markov *model);

/* Decodes the rows with their scores multiplied by a weight for each source.  Returns half of
 * Brier's score, and more if that finds many more visits than there are. */
double tvseg_trial_loss(const struct tvseg_trial *trial, const double weights[TVSEG_SOURCES]);

#endif
