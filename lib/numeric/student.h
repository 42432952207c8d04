/* Student's t in p dimensions, with a unit scale and ν = 1/tail degrees of freedom.  At a squared
 * distance δ from its centre,
 *
 *     log density = log Γ((ν + p)/2) − log Γ(ν/2) − (p/2) log νπ − ((ν + p)/2) log(1 + δ/ν).
 *
 * A tail of 0 is its limit, the normal law. */
#ifndef TVSEG_NUMERIC_STUDENT_H
#define TVSEG_NUMERIC_STUDENT_H

#include <math.h>
#include <stddef.h>

/* lgamma() writes a global, which threads may not share. */
static inline double tvseg_log_gamma(double x)
{
    int sign;
    return lgamma_r(x, &sign);
}

/* The log density at the centre. */
static inline double tvseg_student_peak(double tail, size_t dimensions)
{
    double half = (double)dimensions / 2;
    if (tail == 0)
        return -half * log(2 * M_PI);
    return tvseg_log_gamma(0.5 / tail + half) - tvseg_log_gamma(0.5 / tail) -
           half * log(M_PI / tail);
}

/* How far the log density lies below its peak. */
static inline double tvseg_student_fall(double tail, size_t dimensions, double squared_distance)
{
    if (tail == 0)
        return squared_distance / 2;
    return (1 / tail + (double)dimensions) / 2 * log(1 + tail * squared_distance);
}

#endif
