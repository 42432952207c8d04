/* Weighted means and scatter of a training set's rows. */
#ifndef TVSEG_MARKOV_SCATTER_H
#define TVSEG_MARKOV_SCATTER_H

#include "markov/training.h"

struct tvseg_scatter {
    double weight;    /* Σ w */
    double *mean;     /* width */
    double *products; /* width × width: Σ w (z − mean)(z − mean)ᵀ */
};

struct tvseg_scatter tvseg_scatter_create(size_t width, struct tvseg_pool *pool);

/* Of a state's rows, with a weight for each of them.  Some weight must be positive. */
void tvseg_scatter_measure(const struct tvseg_training *training, size_t state,
                           const double *weights, struct tvseg_scatter *scatter);

/* Fills `covariance` for the first `size` columns with
 *
 *     (scatter + κ pooled) / (weight − 1 + κ),
 *
 * the posterior's under a prior worth κ = `strength` rows of the width × width covariance `pooled`.
 * A small ridge keeps it positive definite. */
void tvseg_scatter_shrink(const struct tvseg_scatter *scatter, const double *pooled, size_t width,
                          double strength, size_t size, double *covariance);

#endif
