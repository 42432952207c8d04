#include "numeric/envelope.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/dense.h"

/* Rows whose dot products are one matrix product: more would reach far outside the envelope. */
enum { GRAM_ROWS = 32 };

double *tvseg_envelope_append(struct tvseg_envelope *matrix, size_t width)
{
    size_t row = matrix->size++;
    matrix->starts = tvseg_grow(matrix->starts, &matrix->starts_capacity, row + 2, sizeof(size_t));
    matrix->starts[0] = 0;
    matrix->starts[row + 1] = matrix->starts[row] + width;
    matrix->values =
        tvseg_grow(matrix->values, &matrix->capacity, matrix->starts[row + 1], sizeof(double));
    return tvseg_envelope_row(matrix, row);
}

TVSEG_KERNEL static void multiply_in_envelope(const struct tvseg_envelope *matrix, const double *x,
                                              double *product)
{
    for (size_t i = 0; i < matrix->size; i++) {
        size_t first = tvseg_envelope_first(matrix, i);
        const double *row = tvseg_envelope_row(matrix, i);
        product[i] = tvseg_dot(i + 1 - first, row, x + first);
        tvseg_add_scaled(i - first, x[i], row, product + first);
    }
}

void tvseg_envelope_multiply(const struct tvseg_envelope *matrix, const double *x, double *product)
{
    multiply_in_envelope(matrix, x, product);
}

struct gram {
    const struct tvseg_envelope *matrix;
    size_t dimension;
    const double *vectors;
};

static void multiply_rows_by_gram(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct gram *gram = context;
    const struct tvseg_envelope *matrix = gram->matrix;
    size_t top = task * GRAM_ROWS, end = tvseg_fewer(top + GRAM_ROWS, matrix->size), left = top;
    for (size_t i = top; i < end; i++)
        left = tvseg_fewer(left, tvseg_envelope_first(matrix, i));
    size_t d = gram->dimension, width = end - left;
    double *dots = tvseg_resize(NULL, (end - top) * width, sizeof *dots);
    tvseg_multiply(TVSEG_A_BT, end - top, width, d, gram->vectors + top * d,
                   gram->vectors + left * d, dots);
    for (size_t i = top; i < end; i++) {
        double *entry = tvseg_envelope_row(matrix, i);
        for (size_t j = tvseg_envelope_first(matrix, i); j <= i; j++)
            *entry++ *= dots[(i - top) * width + j - left];
    }
    free(dots);
}

void tvseg_envelope_times_gram(const struct tvseg_envelope *matrix, size_t dimension,
                               const double *vectors)
{
    tvseg_parallel_for(tvseg_parts(matrix->size, GRAM_ROWS), multiply_rows_by_gram,
                       &(struct gram){matrix, dimension, vectors});
}

TVSEG_KERNEL static bool factor_in_envelope(const struct tvseg_envelope *matrix)
{
    for (size_t i = 0; i < matrix->size; i++) {
        size_t first = tvseg_envelope_first(matrix, i);
        double *row = tvseg_envelope_row(matrix, i);
        for (size_t j = first; j < i; j++) {
            size_t shared = tvseg_fewer(j - first, tvseg_envelope_width(matrix, j) - 1);
            const double *diagonal = tvseg_envelope_diagonal(matrix, j);
            double *entry = row + (j - first);
            *entry = (*entry - tvseg_dot(shared, entry - shared, diagonal - shared)) / *diagonal;
        }
        double pivot = row[i - first] - tvseg_dot(i - first, row, row);
        if (!(pivot > 0 && pivot < INFINITY))
            return false;
        row[i - first] = sqrt(pivot);
    }
    return true;
}

bool tvseg_envelope_cholesky(const struct tvseg_envelope *matrix)
{
    return factor_in_envelope(matrix);
}

TVSEG_KERNEL static void substitute_in_envelope(const struct tvseg_envelope *lower, double *b)
{
    for (size_t i = 0; i < lower->size; i++) {
        size_t first = tvseg_envelope_first(lower, i);
        const double *row = tvseg_envelope_row(lower, i);
        b[i] = (b[i] - tvseg_dot(i - first, row, b + first)) / row[i - first];
    }
    for (size_t i = lower->size; i-- > 0;) {
        size_t first = tvseg_envelope_first(lower, i);
        const double *row = tvseg_envelope_row(lower, i);
        b[i] /= row[i - first];
        tvseg_add_scaled(i - first, -b[i], row, b + first);
    }
}

void tvseg_envelope_solve(const struct tvseg_envelope *lower, double *b)
{
    substitute_in_envelope(lower, b);
}

void tvseg_envelope_free(struct tvseg_envelope *matrix)
{
    free(matrix->starts);
    free(matrix->values);
    *matrix = (struct tvseg_envelope){0};
}
