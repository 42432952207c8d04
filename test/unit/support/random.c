#include "random.h"

#include <gsl/gsl_randist.h>

gsl_rng *random_source(void)
{
    static gsl_rng *source;
    if (!source)
        source = gsl_rng_alloc(gsl_rng_mt19937);
    return source;
}

void random_seed(unsigned long seed)
{
    gsl_rng_set(random_source(), seed);
}

double random_uniform(void)
{
    return gsl_rng_uniform(random_source());
}

double random_normal(void)
{
    return gsl_ran_gaussian_ziggurat(random_source(), 1);
}

size_t random_below(size_t bound)
{
    return gsl_rng_uniform_int(random_source(), bound);
}
