/* Each state's law for its responses, in the training set's standard units. */
#ifndef TVSEG_MARKOV_ESTIMATE_H
#define TVSEG_MARKOV_ESTIMATE_H

#include "markov/scatter.h"

/* Sets the intercepts, coefficients and tail of state k, for a family with a link. */
void tvseg_estimate_linked(const struct tvseg_training *training, size_t k,
                           struct tvseg_markov_state *state);

/* The same for additive noise, whose covariance it leaves in `noise`.  Returns how many rows were
 * too far out for the law. */
size_t tvseg_estimate_additive(const struct tvseg_training *training, size_t k,
                               struct tvseg_markov_state *state);

#endif
