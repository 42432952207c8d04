/* A symmetric matrix as a vector with the same norm: its upper triangle, row by row, with the
 * entries off the diagonal times √2. */
#ifndef TVSEG_NUMERIC_PACKED_H
#define TVSEG_NUMERIC_PACKED_H

#include <math.h>
#include <stddef.h>

static inline size_t tvseg_packed_size(size_t size)
{
    return size * (size + 1) / 2;
}

/* Packs (A + Aᵀ)/2. */
static inline void tvseg_symmetric_pack(size_t size, const double *a, double *packed)
{
    for (size_t i = 0; i < size; i++) {
        *packed++ = a[i * size + i];
        for (size_t j = i + 1; j < size; j++)
            *packed++ = M_SQRT1_2 * (a[i * size + j] + a[j * size + i]);
    }
}

static inline void tvseg_symmetric_unpack(size_t size, const double *packed, double *a)
{
    for (size_t i = 0; i < size; i++) {
        a[i * size + i] = *packed++;
        for (size_t j = i + 1; j < size; j++)
            a[i * size + j] = a[j * size + i] = M_SQRT1_2 * *packed++;
    }
}

#endif
