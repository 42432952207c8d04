#include "numeric/dense.h"

#include <string.h>

#include "base/simd.h"
#include "numeric/blas.h"

/* Doubles in an AVX2 register. */
enum { LANES = 4, WIDE = 3 * LANES };

/* c ← c + factor Σ_k a[k × stride] B[k, 0 … width − 1], with the sums held in registers. */
static inline void add_strip(size_t width, size_t columns, size_t inner, double factor,
                             const double *a, size_t stride, const double *b, double *restrict c)
{
    double sums[WIDE] = {0};
    for (size_t k = 0; k < inner; k++)
        for (size_t j = 0; j < width; j++)
            sums[j] += a[k * stride] * b[k * columns + j];
    tvseg_add_scaled(width, factor, sums, c);
}

/* Entry (i, k) of the left factor is a[i × row_stride + k × stride]. */
TVSEG_KERNEL static void add_by_rows(size_t rows, size_t columns, size_t inner, double factor,
                                     const double *a, size_t row_stride, size_t stride,
                                     const double *b, double *c)
{
    for (size_t i = 0; i < rows; i++, a += row_stride, c += columns) {
        size_t j = 0;
        for (; j + WIDE <= columns; j += WIDE)
            add_strip(WIDE, columns, inner, factor, a, stride, b + j, c + j);
        for (; j + LANES <= columns; j += LANES)
            add_strip(LANES, columns, inner, factor, a, stride, b + j, c + j);
        for (; j < columns; j++)
            add_strip(1, columns, inner, factor, a, stride, b + j, c + j);
    }
}

TVSEG_KERNEL static void add_by_dots(size_t rows, size_t columns, size_t inner, double factor,
                                     const double *a, const double *b, double *c)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            c[i * columns + j] += factor * tvseg_dot(inner, a + i * inner, b + j * inner);
}

/* Fortran computes Cᵀ, so the factors swap places. */
static void add_by_blas(const struct tvseg_blas *blas, enum tvseg_product product, int rows,
                        int columns, int inner, double factor, const double *a, const double *b,
                        double *c)
{
    const double one = 1;
    bool flip_a = product == TVSEG_AT_B, flip_b = product == TVSEG_A_BT;
    blas->gemm(flip_b ? "T" : "N", flip_a ? "T" : "N", &columns, &rows, &inner, &factor, b,
               flip_b ? &inner : &columns, a, flip_a ? &rows : &inner, &one, c, &columns, 1, 1);
}

void tvseg_multiply_add(enum tvseg_product product, size_t rows, size_t columns, size_t inner,
                        double factor, const double *a, const double *b, double *c)
{
    const struct tvseg_blas *blas = tvseg_blas_enter(rows, columns, inner);
    if (blas) {
        add_by_blas(blas, product, (int)rows, (int)columns, (int)inner, factor, a, b, c);
        tvseg_blas_leave();
    } else if (product == TVSEG_AT_B) {
        add_by_rows(rows, columns, inner, factor, a, 1, rows, b, c);
    } else if (product == TVSEG_A_BT || columns == 1) {
        add_by_dots(rows, columns, inner, factor, a, b, c);
    } else {
        add_by_rows(rows, columns, inner, factor, a, inner, 1, b, c);
    }
}

void tvseg_multiply(enum tvseg_product product, size_t rows, size_t columns, size_t inner,
                    const double *a, const double *b, double *c)
{
    memset(c, 0, rows * columns * sizeof *c);
    tvseg_multiply_add(product, rows, columns, inner, 1, a, b, c);
}

void tvseg_transpose(size_t rows, size_t columns, const double *a, double *transposed)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            transposed[j * rows + i] = a[i * columns + j];
}

void tvseg_identity(size_t size, double *a)
{
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            a[i * size + j] = i == j;
}
