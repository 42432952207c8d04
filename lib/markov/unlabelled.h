/* Learning from the rows that have no label, where that helps. */
#ifndef TVSEG_MARKOV_UNLABELLED_H
#define TVSEG_MARKOV_UNLABELLED_H

#include "markov/training.h"

/* Guesses the states of the rows between the visits, leaving out stretches that fit none, and
 * learns a second model from those guesses alone.  If it decodes the visits with hardly more
 * than `loss`, the guesses are sound, and the model is learned again from both.  It keeps its
 * weights and limits, which only true labels can judge.
 *
 * `series` has an entry for each series, in the visits' order, with its history, weights and rows.
 */
void tvseg_markov_use_unlabelled(struct tvseg_markov *model, const struct tvseg_visit *series,
                                 size_t series_count, const struct tvseg_visit *visits,
                                 size_t count, double loss);

#endif
