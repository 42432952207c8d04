/* The squares that a regression explains, without its coefficients. */
#include <string.h>

#include "base/simd.h"
#include "model/squares.h"
#include "numeric/unroll.h"
#include "numeric/vector.h"

/* A regressor with less than this share of its squares unexplained is left with rounding alone. */
static const double COLLINEAR = 1e-11;

/* So many regressors' factor fits in registers. */
enum { FEW = 8 };

/* Symmetric elimination on the upper triangle of [S_xx S_xy].  It needs no square root and no
 * second attempt, which makes it several times quicker than tvseg_regress. */
TVSEG_KERNEL static void eliminate(size_t n, size_t p, const double *xx, double *rows, double *yy)
{
    size_t width = n + p;
    for (size_t i = 0; i < n; i++) {
        const double *pivot = rows + i * width;
        if (!(pivot[i] > COLLINEAR * xx[i * n + i]))
            continue;
        double inverse = -1 / pivot[i];
        for (size_t k = i + 1; k < n; k++)
            tvseg_add_scaled(width - k, pivot[k] * inverse, pivot + k, rows + k * width + k);
        for (size_t j = 0; j < p; j++)
            tvseg_add_scaled(p, pivot[n + j] * inverse, pivot + n, yy + j * p);
    }
}

/* The same for one response and a constant n, which unrolls into registers. */
TVSEG_UNROLLED double explained_by_few(size_t n, const double *xx, const double *xy)
{
    double lower[FEW][FEW], inverse[FEW], right[FEW], explained = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < n; i++) {
        right[i] = xy[i];
#pragma GCC unroll 8
        for (size_t k = 0; k <= i; k++)
            lower[i][k] = xx[k * n + i];
#pragma GCC unroll 8
        for (size_t k = 0; k < i; k++) {
            double factor = lower[i][k] * inverse[k];
            right[i] -= factor * right[k];
#pragma GCC unroll 8
            for (size_t l = k + 1; l <= i; l++)
                lower[i][l] -= factor * lower[l][k];
        }
        inverse[i] = lower[i][i] > COLLINEAR * xx[i * n + i] ? 1 / lower[i][i] : 0;
        explained += right[i] * right[i] * inverse[i];
    }
    return explained;
}

static double explained_by(size_t n, const double *xx, const double *xy)
{
    switch (n) {
    case 2:
        return explained_by_few(2, xx, xy);
    case 3:
        return explained_by_few(3, xx, xy);
    case 4:
        return explained_by_few(4, xx, xy);
    case 5:
        return explained_by_few(5, xx, xy);
    case 6:
        return explained_by_few(6, xx, xy);
    case 7:
        return explained_by_few(7, xx, xy);
    default:
        return explained_by_few(FEW, xx, xy);
    }
}

void tvseg_subtract_explained(size_t n, size_t p, const double *xx, const double *xy, double *yy,
                              double *scratch)
{
    if (p == 1 && n > 1 && n <= FEW) {
        *yy -= explained_by(n, xx, xy);
        return;
    }
    for (size_t i = 0; i < n; i++) {
        memcpy(scratch + i * (n + p), xx + i * n, n * sizeof *xx);
        memcpy(scratch + i * (n + p) + n, xy + i * p, p * sizeof *xy);
    }
    eliminate(n, p, xx, scratch, yy);
}
