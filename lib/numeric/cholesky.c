#include "numeric/dense.h"

#include <string.h>

#include "base/simd.h"
#include "numeric/blas.h"

/* A factorisation takes size³/6 multiplications, a triangular solve size²/2 for each column. */
enum { FACTOR_SHARE = 6, SOLVE_SHARE = 2 };

static bool is_pivot(double value)
{
    return value > 0 && value < INFINITY;
}

TVSEG_KERNEL static bool factor_by_rows(size_t size, double *a)
{
    for (size_t i = 0; i < size; i++) {
        double *row = a + i * size;
        for (size_t j = 0; j < i; j++)
            row[j] = (row[j] - tvseg_dot(j, row, a + j * size)) / a[j * size + j];
        double pivot = row[i] - tvseg_dot(i, row, row);
        if (!is_pivot(pivot))
            return false;
        row[i] = sqrt(pivot);
    }
    return true;
}

bool tvseg_cholesky(size_t size, double *a)
{
    const struct tvseg_blas *blas = tvseg_blas_enter(size, size, size / FACTOR_SHARE);
    if (!blas)
        return factor_by_rows(size, a);
    int side = (int)size, info = 0;
    blas->potrf("U", &side, a, &side, &info, 1);
    tvseg_blas_leave();
    /* OpenBLAS lets NaN through. */
    for (size_t i = 0; i < size; i++)
        if (!is_pivot(a[i * size + i]))
            return false;
    return info == 0;
}

/* Fortran sees Lᵀ and Bᵀ, so it solves from the right. */
static bool solve_by_blas(const char *transpose, size_t size, const double *lower, size_t columns,
                          double *b)
{
    const struct tvseg_blas *blas = tvseg_blas_enter(size, columns, size / SOLVE_SHARE);
    if (!blas)
        return false;
    const double one = 1;
    int side = (int)size, width = (int)columns;
    blas->trsm("R", "U", transpose, "N", &width, &side, &one, lower, &side, b, &width, 1, 1, 1, 1);
    tvseg_blas_leave();
    return true;
}

TVSEG_KERNEL static void substitute_forward(size_t size, const double *lower, size_t columns,
                                            double *b)
{
    for (size_t i = 0; i < size; i++) {
        const double *row = lower + i * size;
        if (columns == 1)
            b[i] -= tvseg_dot(i, row, b);
        else
            for (size_t j = 0; j < i; j++)
                tvseg_add_scaled(columns, -row[j], b + j * columns, b + i * columns);
        tvseg_scale(columns, 1 / row[i], b + i * columns);
    }
}

TVSEG_KERNEL static void substitute_back(size_t size, const double *lower, size_t columns,
                                         double *b)
{
    for (size_t i = size; i-- > 0;) {
        const double *row = lower + i * size;
        tvseg_scale(columns, 1 / row[i], b + i * columns);
        if (columns == 1)
            tvseg_add_scaled(i, -b[i], row, b);
        else
            for (size_t j = 0; j < i; j++)
                tvseg_add_scaled(columns, -row[j], b + i * columns, b + j * columns);
    }
}

void tvseg_lower_solve(size_t size, const double *lower, size_t columns, double *b)
{
    if (!solve_by_blas("N", size, lower, columns, b))
        substitute_forward(size, lower, columns, b);
}

void tvseg_upper_solve(size_t size, const double *lower, size_t columns, double *b)
{
    if (!solve_by_blas("T", size, lower, columns, b))
        substitute_back(size, lower, columns, b);
}

void tvseg_cholesky_solve(size_t size, const double *lower, size_t columns, double *b)
{
    tvseg_lower_solve(size, lower, columns, b);
    tvseg_upper_solve(size, lower, columns, b);
}

void tvseg_cholesky_inverse(size_t size, const double *lower, double *inverse)
{
    const struct tvseg_blas *blas = tvseg_blas_enter(size, size, size / SOLVE_SHARE);
    if (blas) {
        int side = (int)size, info = 0;
        memcpy(inverse, lower, size * size * sizeof *inverse);
        blas->potri("U", &side, inverse, &side, &info, 1);
        tvseg_blas_leave();
    } else {
        tvseg_identity(size, inverse);
        tvseg_cholesky_solve(size, lower, size, inverse);
    }
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < i; j++)
            inverse[j * size + i] = inverse[i * size + j];
}

double tvseg_cholesky_log_det(size_t size, const double *lower)
{
    double sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += log(lower[i * size + i]);
    return 2 * sum;
}
