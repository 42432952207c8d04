/* How far rows and windows are to be believed, by cross-validation.
 *
 * A state's law takes its rows as independent, given their lags.  Real rows are not: a stride or a
 * breath holds stretches that look, row after row, like another state.  So the log-likelihoods get
 * weights, which are those that best decode rows that were held out of the learning. */
#ifndef TVSEG_MARKOV_CALIBRATE_H
#define TVSEG_MARKOV_CALIBRATE_H

#include "markov/training.h"

/* For a model that tvseg_markov_learn has learned from these visits: sets its weights and limits,
 * and gives it windows if they help.  Returns its held-out loss, which is about the share of rows
 * that it gets wrong. */
double tvseg_markov_calibrate(struct tvseg_markov *model, const struct tvseg_visit *visits,
                              size_t count);

/* The same loss, for a model that was learned from other rows. */
double tvseg_markov_loss(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                         size_t count);

#endif
