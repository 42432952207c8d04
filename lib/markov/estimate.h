/* Each state's law for its responses, in the corpus's standard units. */
#ifndef TVSEG_MARKOV_ESTIMATE_H
#define TVSEG_MARKOV_ESTIMATE_H

#include "markov/scatter.h"

/* What all states learn from. */
struct tvseg_lesson {
    const struct tvseg_schema *schema;
    const struct tvseg_corpus *corpus;
    const double *pooled;         /* width × width: the covariance within states */
    const double *variance_floor; /* for each response */
};

/* Both set the intercepts, coefficients and tail of state k.  The first, for real responses, also
 * leaves their covariance in `noise`; the second is for counts and classes. */
void tvseg_estimate_real(const struct tvseg_lesson *lesson, size_t k,
                         struct tvseg_markov_state *state);
void tvseg_estimate_discrete(const struct tvseg_lesson *lesson, size_t k,
                             struct tvseg_markov_state *state);

#endif
