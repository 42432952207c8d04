/* Seeded random numbers for tests, from one GSL generator. */
#ifndef TVSEG_TEST_RANDOM_H
#define TVSEG_TEST_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stddef.h>

void random_seed(unsigned long seed);
double random_uniform(void); /* in [0, 1) */
double random_normal(void);
size_t random_below(size_t bound);

/* For GSL's other distributions. */
gsl_rng *random_source(void);

#endif
