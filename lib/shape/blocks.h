/* A stretch of a signal as the means of blocks of rows, and the length of its strokes.  A stroke is
 * one rise or one fall of a wave. */
#ifndef TVSEG_SHAPE_BLOCKS_H
#define TVSEG_SHAPE_BLOCKS_H

#include "shape/waveform.h"

/* mean[k] ← the mean of x[k × size] … x[(k + 1) × size − 1], for `count` blocks. */
void tvseg_block_means(const float *x, size_t count, size_t size, float *mean);

static inline float tvseg_float_mean(size_t count, const float *x)
{
    float mean;
    tvseg_block_means(x, 1, count, &mean);
    return mean;
}

/* Σ a[i] b[i] and Σ (a[i] − b[i])², summed in an order that is the same on every processor. */
float tvseg_float_dot(size_t count, const float *a, const float *b);
float tvseg_float_distance(size_t count, const float *a, const float *b);

/* The size of block, a power of two, whose successive means differ most in rows start … end − 1.
 * For a wave it is about a third of the period. */
size_t tvseg_stroke_length(const struct tvseg_waveform *signal, size_t start, size_t end);

#endif
