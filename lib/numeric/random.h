/* Two draws that GSL has only with a table to allocate, or not at all. */
#ifndef TVSEG_NUMERIC_RANDOM_H
#define TVSEG_NUMERIC_RANDOM_H

#include <gsl/gsl_randist.h>

/* An index, with chances in proportion to these. */
static inline size_t tvseg_random_index(gsl_rng *random, size_t count, const double *chances)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += chances[i];
    double left = total * gsl_rng_uniform(random);
    size_t picked = 0;
    while (picked + 1 < count && (left -= chances[picked]) >= 0)
        picked++;
    return picked;
}

/* A gamma law with mean 1 and a variance that may be 0.  Student's t and the negative binomial are
 * both mixtures over it. */
static inline double tvseg_random_mixing(gsl_rng *random, double variance)
{
    return variance > 0 ? gsl_ran_gamma(random, 1 / variance, variance) : 1;
}

#endif
