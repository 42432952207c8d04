/* The lesser and the greater of two numbers.  Unlike fmin and fmax, these are one instruction
 * each, and they vectorise.  If either number is NaN, they give the second. */
#ifndef TVSEG_NUMERIC_ORDER_H
#define TVSEG_NUMERIC_ORDER_H

#include "base/size.h" /* the same for counts */

static inline double tvseg_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double tvseg_max(double a, double b)
{
    return a > b ? a : b;
}

static inline double tvseg_clamp(double x, double low, double high)
{
    return tvseg_min(tvseg_max(x, low), high);
}

#endif
