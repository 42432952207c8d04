/* A symmetric matrix whose rows each start at some column and end at the diagonal.  Cholesky's
 * factor has the same envelope, so a matrix that decays away from its diagonal costs linear time.
 */
#ifndef TVSEG_NUMERIC_ENVELOPE_H
#define TVSEG_NUMERIC_ENVELOPE_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it is empty.  Setting `size` to 0 empties it, and keeps its memory. */
struct tvseg_envelope {
    size_t size;
    size_t *starts; /* size + 1: where each row starts in `values` */
    double *values;
    size_t starts_capacity, capacity;
};

static inline size_t tvseg_envelope_width(const struct tvseg_envelope *matrix, size_t row)
{
    return matrix->starts[row + 1] - matrix->starts[row];
}

/* The column at which a row starts. */
static inline size_t tvseg_envelope_first(const struct tvseg_envelope *matrix, size_t row)
{
    return row + 1 - tvseg_envelope_width(matrix, row);
}

static inline double *tvseg_envelope_row(const struct tvseg_envelope *matrix, size_t row)
{
    return matrix->values + matrix->starts[row];
}

static inline double *tvseg_envelope_diagonal(const struct tvseg_envelope *matrix, size_t row)
{
    return matrix->values + matrix->starts[row + 1] - 1;
}

/* Adds a row of `width` entries, the last on the diagonal, and returns it for the caller to fill.
 */
double *tvseg_envelope_append(struct tvseg_envelope *matrix, size_t width);

/* product ← Ax */
void tvseg_envelope_multiply(const struct tvseg_envelope *matrix, const double *x, double *product);

/* Multiplies each entry (i, j) by the dot product of rows i and j of `vectors`, size × dimension.
 */
void tvseg_envelope_times_gram(const struct tvseg_envelope *matrix, size_t dimension,
                               const double *vectors);

/* Overwrites A with L, where A = LLᵀ.  False, with A spoilt, unless it is positive definite. */
bool tvseg_envelope_cholesky(const struct tvseg_envelope *matrix);

/* b ← A⁻¹b, given that L. */
void tvseg_envelope_solve(const struct tvseg_envelope *lower, double *b);

void tvseg_envelope_free(struct tvseg_envelope *matrix);

#endif
