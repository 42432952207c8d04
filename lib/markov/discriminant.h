/* Learns each state's law for the windows that are centred on its rows.
 *
 * A window has too many descriptors for each state to have its own covariance of them.  So they are
 * reduced to a few axes: first Fisher's, along which the states' means differ, and then those along
 * which their spreads do, as in Cook and Weisberg's sliced average variance estimation. */
#ifndef TVSEG_MARKOV_DISCRIMINANT_H
#define TVSEG_MARKOV_DISCRIMINANT_H

#include "markov/training.h"

/* Gives the model windows that suit the length of its visits, with nothing learned yet; or none, if
 * its visits are too short or its responses are not real numbers or angles on their own. */
void tvseg_discriminant_plan(struct tvseg_markov *model, const struct tvseg_visit *visits,
                             size_t count);

void tvseg_discriminant_learn(struct tvseg_markov *model, const struct tvseg_visit *visits,
                              size_t count);

#endif
