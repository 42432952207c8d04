/* Count, mean and spread of values, some of which may be missing. */
#ifndef TVSEG_NUMERIC_MOMENTS_H
#define TVSEG_NUMERIC_MOMENTS_H

#include <stddef.h>

struct tvseg_moments {
    double count;   /* of the values that are not NaN */
    double mean;    /* NaN if there are none; exact if they are all equal */
    double squares; /* Σ(value − mean)² */
};

/* An offset costs no accuracy. */
struct tvseg_moments tvseg_moments_of(const double *values, size_t count);

/* The moments of two sets together. */
struct tvseg_moments tvseg_moments_join(struct tvseg_moments a, struct tvseg_moments b);

/* With divisor count − 1: 0 for one value, NaN for none. */
double tvseg_moments_sd(struct tvseg_moments moments);

#endif
