#include "numeric/dense.h"

#include <string.h>

#include "base/simd.h"
#include "base/size.h"
#include "numeric/blas.h"
#include "numeric/unroll.h"

/* The doubles in an AVX2 register, and the tile of C whose sums fit in the registers. */
enum { LANES = 4, TILE_ROWS = 4, TILE_VECTORS = 2 };

/* Entry (i, k) of the left factor is a[i × row_stride + k × stride]. */
struct operands {
    size_t columns, inner, row_stride, stride;
    double factor;
};

/* Adds to `rows` × `vectors` registers' worth of C, but for the first `done` columns. */
TVSEG_UNROLLED void add_tile(size_t rows, size_t vectors, size_t done, struct operands at,
                             const double *a, const double *b, double *c)
{
    tvseg_lanes sums[TILE_ROWS][TILE_VECTORS] = {{{0}}};
    for (size_t k = 0; k < at.inner; k++, a += at.stride, b += at.columns)
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < vectors; j++)
                sums[i][j] += a[i * at.row_stride] * ((const tvseg_lanes *)b)[j];
    for (size_t i = 0; i < rows; i++, c += at.columns)
        for (size_t j = 0; j < vectors; j++) {
            tvseg_lanes added = at.factor * sums[i][j];
            if (done <= j * LANES)
                ((tvseg_lanes *)c)[j] += added;
            for (size_t lane = 1; lane < LANES && done > j * LANES; lane++)
                if (j * LANES + lane >= done)
                    c[j * LANES + lane] += added[lane];
        }
}

/* The last tile ends at the last column, and so may overlap the one before. */
TVSEG_UNROLLED void add_rows(size_t rows, struct operands at, const double *a, const double *b,
                             double *c)
{
    enum { WIDE = TILE_VECTORS * LANES };
    size_t j = 0;
    for (; j + WIDE <= at.columns; j += WIDE)
        add_tile(rows, TILE_VECTORS, 0, at, a, b + j, c + j);
    if (j + LANES < at.columns && j > 0) {
        size_t last = at.columns - WIDE;
        add_tile(rows, TILE_VECTORS, j - last, at, a, b + last, c + last);
        return;
    }
    for (; j < at.columns; j += LANES) {
        size_t last = tvseg_fewer(j, at.columns - LANES);
        add_tile(rows, 1, j - last, at, a, b + last, c + last);
    }
}

TVSEG_KERNEL static void add_by_rows(size_t rows, struct operands at, const double *a,
                                     const double *b, double *c)
{
    size_t i = 0;
    for (; i + TILE_ROWS <= rows; i += TILE_ROWS)
        add_rows(TILE_ROWS, at, a + i * at.row_stride, b, c + i * at.columns);
    for (; i + 2 <= rows; i += 2)
        add_rows(2, at, a + i * at.row_stride, b, c + i * at.columns);
    if (i < rows)
        add_rows(1, at, a + i * at.row_stride, b, c + i * at.columns);
}

static void add_narrow(size_t rows, struct operands at, const double *a, const double *b, double *c)
{
    for (size_t i = 0; i < rows; i++, a += at.row_stride)
        for (size_t j = 0; j < at.columns; j++) {
            double sum = 0;
            for (size_t k = 0; k < at.inner; k++)
                sum += a[k * at.stride] * b[k * at.columns + j];
            *c++ += at.factor * sum;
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
    } else if (product == TVSEG_A_BT || (product == TVSEG_A_B && columns == 1)) {
        add_by_dots(rows, columns, inner, factor, a, b, c);
    } else {
        bool flip = product == TVSEG_AT_B;
        struct operands at = {columns, inner, flip ? 1 : inner, flip ? rows : 1, factor};
        (columns < LANES ? add_narrow : add_by_rows)(rows, at, a, b, c);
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
    memset(a, 0, size * size * sizeof *a);
    for (size_t i = 0; i < size; i++)
        a[i * size + i] = 1;
}
