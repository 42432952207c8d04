/* Arithmetic on counts of rows, bytes and tasks. */
#ifndef TVSEG_BASE_SIZE_H
#define TVSEG_BASE_SIZE_H

#include <stddef.h>

static inline size_t tvseg_fewer(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t tvseg_more(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* How many parts of `size` it takes to hold `count`: the quotient, rounded up. */
static inline size_t tvseg_parts(size_t count, size_t size)
{
    return (count + size - 1) / size;
}

/* For qsort and bsearch on an array of size_t, in rising order. */
static inline int tvseg_compare_sizes(const void *left, const void *right)
{
    size_t a = *(const size_t *)left, b = *(const size_t *)right;
    return (a > b) - (a < b);
}

#endif
