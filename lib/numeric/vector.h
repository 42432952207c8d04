/* Loops over short vectors, which inline into their callers. */
#ifndef TVSEG_NUMERIC_VECTOR_H
#define TVSEG_NUMERIC_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

static inline bool tvseg_equal(size_t count, const double *a, const double *b)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

/* Four partial sums in a fixed order: it vectorises, and rounds alike on every processor. */
static inline double tvseg_sum(size_t count, const double *a)
{
    double sum = 0;
    size_t i = 0;
    if (count >= 8) {
        double lanes[4] = {0};
        for (; i + 4 <= count; i += 4)
            for (size_t lane = 0; lane < 4; lane++)
                lanes[lane] += a[i + lane];
        sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
    for (; i < count; i++)
        sum += a[i];
    return sum;
}

/* In the same order. */
static inline double tvseg_dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    size_t i = 0;
    if (count >= 8) {
        double lanes[4] = {0};
        for (; i + 4 <= count; i += 4)
            for (size_t lane = 0; lane < 4; lane++)
                lanes[lane] += a[i + lane] * b[i + lane];
        sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Σ a[i] b[i × stride]: a vector times a matrix's column. */
static inline double tvseg_dot_strided(size_t count, const double *a, const double *b,
                                       size_t stride)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i * stride];
    return sum;
}

static inline double tvseg_norm(size_t count, const double *a)
{
    return sqrt(tvseg_dot(count, a, a));
}

/* ‖a − b‖₂ */
static inline double tvseg_distance(size_t count, const double *a, const double *b)
{
    double sum = 0;
    size_t laned = count >= 16 ? count - count % 4 : 0;
    if (laned > 0) {
        double lanes[4] = {0};
        for (size_t i = 0; i < laned; i += 4)
            for (size_t lane = 0; lane < 4; lane++)
                lanes[lane] += (a[i + lane] - b[i + lane]) * (a[i + lane] - b[i + lane]);
        sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
    for (size_t i = laned; i < count; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(sum);
}

/* How many are not NaN.  The common case, all of them, is a sum that vectorises. */
static inline size_t tvseg_count_present(size_t count, const double *a)
{
    if (!isnan(tvseg_dot(count, a, a)))
        return count;
    size_t present = 0;
    for (size_t i = 0; i < count; i++)
        present += isnan(a[i]) ? 0 : 1;
    return present;
}

/* Closes up the NaNs, and returns how many values are left. */
static inline size_t tvseg_drop_missing(size_t count, double *a)
{
    if (!isnan(tvseg_sum(count, a)))
        return count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        a[kept] = a[i];
        kept += isnan(a[i]) ? 0 : 1;
    }
    return kept;
}

/* y ← y + factor x */
static inline void tvseg_add_scaled(size_t count, double factor, const double *restrict x,
                                    double *restrict y)
{
    for (size_t i = 0; i < count; i++)
        y[i] += factor * x[i];
}

/* x ← factor x */
static inline void tvseg_scale(size_t count, double factor, double *x)
{
    for (size_t i = 0; i < count; i++)
        x[i] *= factor;
}

#endif
