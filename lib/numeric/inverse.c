/* The sweep operator.  With v the pivot's row, and −1 in the pivot's own place, a sweep clears that
 * row and column and subtracts vvᵀ/pivot.  Sweeping every row leaves −A⁻¹, and a definite matrix
 * needs no pivoting.  The sweeps of a panel are subtracted together, as one matrix product. */
#include "numeric/dense.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/size.h"

/* Above LARGEST_SWEPT rows LAPACK is faster, since it needs half as many multiplications. */
enum { PANEL = 8, LARGEST_SWEPT = 96 };

/* Fills the panel's v, and v/pivot, for `count` pivots from `first`. */
TVSEG_KERNEL static double sweep_panel(size_t size, size_t first, size_t count, double *a,
                                       double *restrict rows, double *restrict scaled)
{
    double log_det = 0;
    for (size_t i = 0, k = first; i < count; i++, k++) {
        double *v = rows + i * size;
        memcpy(v, a + k * size, size * sizeof *v);
        for (size_t j = 0; j < i; j++) {
            tvseg_add_scaled(size, -scaled[j * size + k], rows + j * size, v);
            rows[j * size + k] = scaled[j * size + k] = 0;
        }
        log_det += log(v[k]);
        double inverse = 1 / v[k];
        v[k] = -1;
        for (size_t j = 0; j < size; j++)
            scaled[i * size + j] = inverse * v[j];
        for (size_t j = 0; j < size; j++)
            a[k * size + j] = a[j * size + k] = 0;
    }
    return log_det;
}

static double invert_by_factoring(size_t size, double *a)
{
    double *lower = tvseg_resize(NULL, size * size, sizeof *lower), log_det = NAN;
    memcpy(lower, a, size * size * sizeof *a);
    if (tvseg_cholesky(size, lower)) {
        tvseg_cholesky_inverse(size, lower, a);
        log_det = tvseg_cholesky_log_det(size, lower);
    }
    free(lower);
    return log_det;
}

double tvseg_invert(size_t size, double *a)
{
    if (size > LARGEST_SWEPT)
        return invert_by_factoring(size, a);
    double rows[PANEL * LARGEST_SWEPT], scaled[PANEL * LARGEST_SWEPT], log_det = 0;
    for (size_t first = 0; first < size; first += PANEL) {
        size_t count = tvseg_fewer(PANEL, size - first);
        log_det += sweep_panel(size, first, count, a, rows, scaled);
        tvseg_multiply_add(TVSEG_AT_B, size, size, count, -1, scaled, rows, a);
    }
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j <= i; j++)
            a[i * size + j] = a[j * size + i] = -a[i * size + j];
    return isfinite(log_det) ? log_det : NAN;
}
