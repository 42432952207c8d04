/* Singular values of a row-major matrix, by way of the smaller of AᵀA and AAᵀ.  Those below 10⁻⁸
 * of the largest are lost in rounding.  A run of equal rows costs as one, and stays equal. */
#ifndef TVSEG_NUMERIC_SINGULAR_H
#define TVSEG_NUMERIC_SINGULAR_H

#include <stddef.h>

/* Their sum; NaN if A is not finite. */
double tvseg_trace_norm(size_t rows, size_t columns, const double *a);

/* shrunk ← A with `amount` taken from each, but none below 0: the trace norm's proximal step. */
void tvseg_shrink_singular_values(size_t rows, size_t columns, const double *a, double amount,
                                  double *shrunk);

#endif
