/* A model from rows whose states are known.  Nothing is iterated across states, so there are no
 * local optima and no restarts. */
#ifndef TVSEG_MARKOV_LEARN_H
#define TVSEG_MARKOV_LEARN_H

#include "markov/training.h"

/* Sets every parameter of a model that has its schema and its numbered states.  The visits come
 * series by series, in order; neighbours differ in state, and every state has one. */
bool tvseg_markov_learn(struct tvseg_markov *model, const struct tvseg_visit *visits, size_t count,
                        struct tvseg_error *error);

#endif
