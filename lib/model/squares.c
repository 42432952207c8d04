#include "model/squares.h"

#include <string.h>

#include "base/simd.h"
#include "numeric/dense.h"
#include "numeric/gram.h"

/* Some thousands of roundings, relative to the sum of squares that it is added to. */
static const double RIDGE = 1e-12;

/* Sums over very long blocks can be further from definite than that. */
static const double RIDGE_GROWTH = 100;

enum { LANES = 4 };

size_t tvseg_marginal_stats_size(const struct tvseg_design *design)
{
    return design->responses * tvseg_marginal_layout(design).size;
}

/* The sums of one response y[0], y[stride], … when x = 1. */
static inline void add_level(const double *y, size_t stride, size_t rows, double *stats)
{
    double count[LANES] = {0}, sum[LANES] = {0}, squares[LANES] = {0};
    size_t row = 0;
    for (; row + LANES <= rows; row += LANES)
#pragma GCC unroll 1
        for (size_t lane = 0; lane < LANES; lane++) {
            double value = y[(row + lane) * stride], present = isnan(value) ? 0 : value;
            count[lane] += !isnan(value);
            sum[lane] += present;
            squares[lane] += present * present;
        }
    for (; row < rows; row++)
        if (!isnan(y[row * stride])) {
            count[0] += 1;
            sum[0] += y[row * stride];
            squares[0] += y[row * stride] * y[row * stride];
        }
    double total = (count[0] + count[1]) + (count[2] + count[3]);
    stats[0] += total;
    stats[1] += (squares[0] + squares[1]) + (squares[2] + squares[3]);
    stats[2] += (sum[0] + sum[1]) + (sum[2] + sum[3]);
    stats[3] += total;
}

/* The same for LANES responses side by side.  The first `skip` of them have been added already. */
static inline void add_level_lanes(const double *y, size_t stride, size_t rows, size_t skip,
                                   double *stats)
{
    typedef long long mask __attribute__((vector_size(sizeof(tvseg_lanes))));
    tvseg_lanes count = {0}, sum = {0}, squares = {0}, one = count + 1;
    for (size_t row = 0; row < rows; row++) {
        tvseg_lanes value = *(const tvseg_lanes *)(y + row * stride);
        mask present = value <= INFINITY;
        value = (tvseg_lanes)((mask)value & present);
        count += (tvseg_lanes)((mask)one & present);
        sum += value;
        squares += value * value;
    }
    for (size_t lane = skip; lane < LANES; lane++)
        *(tvseg_lanes *)(stats + 4 * lane) +=
            (tvseg_lanes){count[lane], squares[lane], sum[lane], count[lane]};
}

/* Short runs stay in cache from one response to the next, and lose less to rounding. */
TVSEG_KERNEL static void add_levels(const struct tvseg_design *design, size_t start, size_t end,
                                    double *stats)
{
    enum { RUN = 512 };
    size_t p = design->responses, size = tvseg_marginal_layout(design).size;
    for (; start < end; start += RUN) {
        size_t rows = end - start < RUN ? end - start : RUN;
        if (p == 1)
            add_level(design->y + start, 1, rows, stats);
        else if (p < LANES)
            for (size_t j = 0; j < p; j++)
                add_level(design->y + start * p + j, p, rows, stats + j * size);
        else
            for (size_t j = 0; j < p; j += LANES) {
                size_t first = j + LANES <= p ? j : p - LANES;
                add_level_lanes(design->y + start * p + first, p, rows, j - first,
                                stats + first * size);
            }
    }
}

/* C ← C + weight abᵀ */
static inline void add_outer(size_t rows, size_t columns, double weight, const double *a,
                             const double *b, double *c)
{
    for (size_t i = 0; i < rows; i++)
        tvseg_add_scaled(columns, weight * a[i], b, c + i * columns);
}

TVSEG_KERNEL static void add_marginal_rows(const struct tvseg_design *design, size_t start,
                                           size_t end, double *stats)
{
    size_t p = design->responses, n = design->regressors;
    struct tvseg_squares_layout at = tvseg_marginal_layout(design);
    for (size_t row = start; row < end; row++) {
        const double *y = tvseg_design_y(design, row), *x = tvseg_design_x(design, row);
        double weight = tvseg_design_weight(design, row);
        for (size_t j = 0; j < p; j++) {
            if (isnan(y[j]))
                continue;
            double *sums = stats + j * at.size;
            sums[0] += weight;
            sums[at.yy] += weight * y[j] * y[j];
            tvseg_add_scaled(n, weight * y[j], x, sums + at.xy);
            add_outer(n, n, weight, x, x, sums + at.xx);
        }
    }
}

/* Whether the rows are enough, and narrow enough, to be summed as one Gram matrix of (x, y). */
static bool suits_gram(const struct tvseg_design *design, size_t responses, size_t rows)
{
    return rows >= LANES && design->regressors + responses <= TVSEG_GRAM_WIDTH;
}

/* The compiler would turn a plain loop into a call. */
static inline void copy_short(size_t count, const double *from, double *to)
{
    if (count >= LANES) {
        for (size_t i = 0; i < count; i += LANES) {
            size_t at = i + LANES <= count ? i : count - LANES;
            *(tvseg_lanes *)(to + at) = *(const tvseg_lanes *)(from + at);
        }
    } else if (count > 0) {
        to[0] = from[0];
        to[count / 2] = from[count / 2];
        to[count - 1] = from[count - 1];
    }
}

/* The joint sums of p responses, from number `first` on. */
TVSEG_KERNEL static void add_by_gram(const struct tvseg_design *design, size_t start, size_t end,
                                     size_t first, size_t p, double *stats)
{
    size_t n = design->regressors;
    struct tvseg_gram gram;
    double count = 0;
    tvseg_gram_start(&gram, n + p);
    for (size_t row = start; row < end; row++) {
        const double *y = tvseg_design_y(design, row) + first, *x = tvseg_design_x(design, row);
        if (isnan(y[0]))
            continue;
        count += tvseg_design_weight(design, row);
        double *z = tvseg_gram_row(&gram, tvseg_design_weight(design, row));
        copy_short(n, x, z);
        copy_short(p, y, z + n);
    }
    tvseg_gram_flush(&gram);
    stats[0] += count;
    tvseg_gram_add_block(&gram, n, p, n, p, stats + 1);
    tvseg_gram_add_block(&gram, 0, n, n, p, stats + 1 + p * p);
    tvseg_gram_add_block(&gram, 0, n, 0, n, stats + 1 + p * p + n * p);
}

void tvseg_accumulate_marginal(const struct tvseg_design *design, size_t start, size_t end,
                               double *stats)
{
    if (tvseg_is_unweighted_level(design))
        add_levels(design, start, end, stats);
    else if (suits_gram(design, 1, end - start))
        for (size_t j = 0; j < design->responses; j++)
            add_by_gram(design, start, end, j, 1, stats + j * tvseg_marginal_layout(design).size);
    else
        add_marginal_rows(design, start, end, stats);
}

TVSEG_KERNEL static void add_joint_rows(const struct tvseg_design *design, size_t start, size_t end,
                                        double *stats)
{
    size_t p = design->responses, n = design->regressors;
    struct tvseg_squares_layout at = tvseg_joint_layout(design);
    for (size_t row = start; row < end; row++) {
        const double *y = tvseg_design_y(design, row), *x = tvseg_design_x(design, row);
        if (isnan(y[0]))
            continue;
        double weight = tvseg_design_weight(design, row);
        stats[0] += weight;
        add_outer(p, p, weight, y, y, stats + at.yy);
        add_outer(n, p, weight, x, y, stats + at.xy);
        add_outer(n, n, weight, x, x, stats + at.xx);
    }
}

/* Whether the rows are enough, and plain enough, to be summed as products of matrices. */
static bool suits_products(const struct tvseg_design *design, size_t start, size_t end)
{
    return end - start >= TVSEG_GRAM_ROWS && tvseg_is_unweighted_level(design) &&
           !isnan(tvseg_sum((end - start) * design->responses, tvseg_design_y(design, start)));
}

static void add_by_products(const struct tvseg_design *design, size_t start, size_t end,
                            double *stats)
{
    size_t p = design->responses;
    struct tvseg_squares_layout at = tvseg_joint_layout(design);
    const double *y = tvseg_design_y(design, start);
    stats[0] += (double)(end - start);
    stats[at.xx] += (double)(end - start);
    tvseg_multiply_add(TVSEG_AT_B, p, p, end - start, 1, y, y, stats + at.yy);
    for (size_t row = start; row < end; row++)
        tvseg_add_scaled(p, 1, tvseg_design_y(design, row), stats + at.xy);
}

void tvseg_accumulate_joint(const struct tvseg_design *design, size_t start, size_t end,
                            double *stats)
{
    if (design->responses == 1)
        tvseg_accumulate_marginal(design, start, end, stats);
    else if (suits_gram(design, design->responses, end - start))
        add_by_gram(design, start, end, 0, design->responses, stats);
    else if (suits_products(design, start, end))
        add_by_products(design, start, end, stats);
    else
        add_joint_rows(design, start, end, stats);
}

static bool factor_with_ridge(size_t n, const double *xx, double ridge, double *lower)
{
    memcpy(lower, xx, n * n * sizeof *xx);
    for (size_t i = 0; i < n; i++)
        lower[i * n + i] = xx[i * n + i] > 0 ? xx[i * n + i] * (1 + ridge) : 1;
    return tvseg_cholesky(n, lower);
}

void tvseg_regress(size_t n, size_t columns, const double *xx, const double *xy, double *b,
                   double *scratch)
{
    if (n == 1) {
        for (size_t j = 0; j < columns; j++)
            b[j] = xx[0] > 0 ? xy[j] / xx[0] : 0;
        return;
    }
    double ridge = RIDGE;
    while (ridge < 1 && !factor_with_ridge(n, xx, ridge, scratch))
        ridge *= RIDGE_GROWTH;
    if (ridge < 1) {
        memcpy(b, xy, n * columns * sizeof *b);
        tvseg_cholesky_solve(n, scratch, columns, b);
    } else {
        memset(b, 0, n * columns * sizeof *b);
    }
}

double tvseg_variance_ridge(double mean_square)
{
    return RIDGE * (mean_square > 0 ? mean_square : 1);
}
