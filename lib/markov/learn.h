/* A model from rows whose states are known.  Nothing is iterated across states, so there are no
 * local optima and no restarts. */
#ifndef TVSEG_MARKOV_LEARN_H
#define TVSEG_MARKOV_LEARN_H

#include "markov/training.h"

/* Sets the chain and the laws for rows of a model that has its schema and its numbered states.
 * Visits that meet differ in state.  It fails if a state has none. */
bool tvseg_markov_learn(struct tvseg_markov *model, const struct tvseg_visit *visits, size_t count,
                        struct tvseg_error *error);

/* Sets only the laws. */
bool tvseg_markov_learn_laws(struct tvseg_markov *model, const struct tvseg_visit *visits,
                             size_t count, struct tvseg_error *error);

#endif
