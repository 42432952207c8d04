/* Σ w z zᵀ over short vectors z, a few rows at a time: too small a product for BLAS, and four
 * times quicker than adding each row's to memory. */
#ifndef TVSEG_NUMERIC_GRAM_H
#define TVSEG_NUMERIC_GRAM_H

#include <stddef.h>

enum { TVSEG_GRAM_WIDTH = 32, TVSEG_GRAM_ROWS = 32, TVSEG_GRAM_TILE = 4 };

/* It is large, and tvseg_gram_start clears only what is used. */
struct tvseg_gram {
    size_t width, count; /* the width is rounded up to whole tiles */
    double weights[TVSEG_GRAM_ROWS];
    double rows[TVSEG_GRAM_ROWS * TVSEG_GRAM_WIDTH];
    double sums[TVSEG_GRAM_WIDTH * TVSEG_GRAM_WIDTH];
};

void tvseg_gram_start(struct tvseg_gram *gram, size_t width);

/* Adds the rows that wait.  Call it before reading the sums. */
void tvseg_gram_flush(struct tvseg_gram *gram);

/* Where to write the next z. */
static inline double *tvseg_gram_row(struct tvseg_gram *gram, double weight)
{
    if (gram->count == TVSEG_GRAM_ROWS)
        tvseg_gram_flush(gram);
    gram->weights[gram->count] = weight;
    double *row = gram->rows + gram->count++ * gram->width;
    for (size_t i = 1; i <= TVSEG_GRAM_TILE; i++)
        row[gram->width - i] = 0;
    return row;
}

/* Adds to `out` the block of the sums that starts at (top, left). */
static inline void tvseg_gram_add_block(const struct tvseg_gram *gram, size_t top, size_t rows,
                                        size_t left, size_t columns, double *out)
{
    for (size_t i = top; i < top + rows; i++)
        for (size_t k = left; k < left + columns; k++)
            *out++ += gram->sums[i < k ? i * gram->width + k : k * gram->width + i];
}

#endif
