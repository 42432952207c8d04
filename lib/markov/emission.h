/* What one row says about its state. */
#ifndef TVSEG_MARKOV_EMISSION_H
#define TVSEG_MARKOV_EMISSION_H

#include "markov/markov.h"

/* It holds scratch, so it serves one thread.  The model must outlive it. */
struct tvseg_emission;

struct tvseg_emission *tvseg_emission_create(const struct tvseg_markov *model);
void tvseg_emission_free(struct tvseg_emission *emission);

/* Fills `scores` with the log-likelihood of a row's responses in each state, given its regressors.
 * Missing responses are left out, so a row with none scores 0.  A missing regressor is taken from
 * the state's own law for the regressors, given those that are present: it is integrated out if
 * the noise is additive, and else replaced by its mean. */
void tvseg_emission_log_density(struct tvseg_emission *emission,
                                const struct tvseg_history *history, size_t row, double *scores);

/* The same in state k alone. */
double tvseg_emission_log_density_in(struct tvseg_emission *emission,
                                     const struct tvseg_history *history, size_t row, size_t k);

/* The same for a row that starts afresh: its lags count as missing. */
void tvseg_emission_log_density_afresh(struct tvseg_emission *emission,
                                       const struct tvseg_history *history, size_t row,
                                       double *scores);

/* Fills in the row's evidence, with each likelihood L made (1 − stray) L + stray × the mean of them
 * all.  So one row can say only so much against a state.
 *
 * Returns its misfit: how far the likeliest state's log density lies below that of a perfect
 * prediction, which for counts, classes and angles is taken as 0. */
double tvseg_emission_evidence(struct tvseg_emission *emission, const struct tvseg_history *history,
                               size_t row, double *evidence);

#endif
