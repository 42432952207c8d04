/* A relative model sees each series in that series' own standard units. */
#ifndef TVSEG_MARKOV_RELATIVE_H
#define TVSEG_MARKOV_RELATIVE_H

#include "markov/markov.h"

/* A value in the model's units, given the moments of its series. */
double tvseg_relative_value(const struct tvseg_markov *model, size_t variable,
                            struct tvseg_moments moments, double value);

/* A whole series in the model's units.  Unless the model is relative, that is the series itself. */
struct tvseg_history tvseg_relative_history(const struct tvseg_markov *model,
                                            struct tvseg_history history, size_t rows,
                                            struct tvseg_pool *pool);

#endif
