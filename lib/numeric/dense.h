/* Small dense algebra.  Matrices are row-major and contiguous, any size may be 0, and an output
 * overlaps no input.  Plain loops serve small sizes and OpenBLAS large ones; the choice depends on
 * the sizes alone, so results don't depend on the threads. */
#ifndef TVSEG_NUMERIC_DENSE_H
#define TVSEG_NUMERIC_DENSE_H

#include <stdbool.h>
#include <stddef.h>

#include "numeric/vector.h"

/* Which factors are transposed. */
enum tvseg_product { TVSEG_A_B, TVSEG_AT_B, TVSEG_A_BT };

/* C ← the product, which is rows × columns and sums over `inner`. */
void tvseg_multiply(enum tvseg_product product, size_t rows, size_t columns, size_t inner,
                    const double *a, const double *b, double *c);

/* C ← C + factor × the product. */
void tvseg_multiply_add(enum tvseg_product product, size_t rows, size_t columns, size_t inner,
                        double factor, const double *a, const double *b, double *c);

void tvseg_transpose(size_t rows, size_t columns, const double *a, double *transposed);
void tvseg_identity(size_t size, double *a);

/* Overwrites the lower triangle of A with L, where A = LLᵀ; the upper one is neither read nor
 * written.  False, with the triangle spoilt, unless A is positive definite and finite. */
bool tvseg_cholesky(size_t size, double *a);

/* Each of these takes that L.  B is size × columns: a vector, if `columns` is 1. */
void tvseg_lower_solve(size_t size, const double *lower, size_t columns, double *b); /* L⁻¹B */
void tvseg_upper_solve(size_t size, const double *lower, size_t columns, double *b); /* L⁻ᵀB */
void tvseg_cholesky_solve(size_t size, const double *lower, size_t columns, double *b); /* A⁻¹B */
void tvseg_cholesky_inverse(size_t size, const double *lower, double *inverse); /* both triangles */
double tvseg_cholesky_log_det(size_t size, const double *lower);                /* log det A */

/* A ← A⁻¹ for a symmetric A, given in full, and returns log det A.  NaN, with A spoilt, unless it
 * is positive definite and finite.  From a dozen rows or so it is faster than factoring. */
double tvseg_invert(size_t size, double *a);

/* A = Vᵀ diag(values) V for a symmetric A, given in full.  The values rise, and A is overwritten
 * with V, whose *rows* are the eigenvectors.  False if A is not finite. */
bool tvseg_symmetric_eigen(size_t size, double *a, double *values);

#endif
