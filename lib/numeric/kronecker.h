/* The quadratic form tr XᵀMXΣ, for symmetric M (m × m) and Σ (p × p).  X is m × p, and its first p
 * rows are symmetric.  As a vector it is those rows (numeric/packed.h), then the others. */
#ifndef TVSEG_NUMERIC_KRONECKER_H
#define TVSEG_NUMERIC_KRONECKER_H

#include <stddef.h>

struct tvseg_kronecker {
    size_t m, p;
    const double *moments, *covariance; /* M and Σ */
};

/* From the vector to X's columns, p × m; and back, from the nearest X that has the symmetry. */
void tvseg_kronecker_unpack(size_t m, size_t p, const double *vector, double *columns);
void tvseg_kronecker_pack(size_t m, size_t p, const double *columns, double *vector);

/* Of the form's matrix.  `scratch` has 2mp doubles. */
void tvseg_kronecker_diagonal(const struct tvseg_kronecker *form, double *diagonal);
void tvseg_kronecker_multiply(const struct tvseg_kronecker *form, const double *vector,
                              double *product, double *scratch);

#endif
