/* What one row says about its state. */
#ifndef TVSEG_MARKOV_WITNESS_H
#define TVSEG_MARKOV_WITNESS_H

#include "markov/markov.h"

/* It holds scratch, so it serves one thread.  The model must outlive it. */
struct tvseg_witness;

struct tvseg_witness *tvseg_witness_create(const struct tvseg_markov *model);
void tvseg_witness_free(struct tvseg_witness *witness);

/* Fills `scores` with the log-likelihood of a row's responses in each state, given its regressors.
 * Missing responses are left out, so a row with none scores 0.  A missing regressor is taken from
 * the state's own law for the regressors, given those that are present: it is integrated out for
 * real responses, and replaced by its mean for others. */
void tvseg_witness_score(struct tvseg_witness *witness, const struct tvseg_history *history,
                         size_t row, double *scores);

/* Fills `evidence` with K positive numbers in proportion to (1 − stray) L_k + stray × mean L, for
 * those likelihoods L.  So no single row counts for more than K/stray to 1 against a state. */
void tvseg_witness_weigh(struct tvseg_witness *witness, const struct tvseg_history *history,
                         size_t row, double *evidence);

#endif
