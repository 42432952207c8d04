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

/* Sets the intercepts, coefficients and tail of state k, for counts or classes. */
void tvseg_estimate_discrete(const struct tvseg_lesson *lesson, size_t k,
                             struct tvseg_markov_state *state);

/* The same for real responses, whose covariance it leaves in `noise`.  Returns how many rows were
 * too far out for the law. */
size_t tvseg_estimate_real(const struct tvseg_lesson *lesson, size_t k,
                           struct tvseg_markov_state *state);

#endif
