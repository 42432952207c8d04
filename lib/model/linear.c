#include "model/linear.h"

#include <float.h>
#include <string.h>

#include "base/simd.h"
#include "base/size.h"
#include "numeric/dense.h"
#include "numeric/order.h"
#include "numeric/unroll.h"

enum {
    BATCH_VALUES = 256, /* predictors that a link gets at once: they stay in the first cache */
    PROX_VECTORS = 7    /* η, its target, slope, curvature, coupling, and the descent's two */
};

/* So many rows of so few regressors are quicker to sum a column at a time, zeros and all. */
enum { LONG_BLOCK = 32, FEW_REGRESSORS = 12, LANES = 4 };
enum { COLUMN = BATCH_VALUES / 2 + LANES, PAIRS = FEW_REGRESSORS * (FEW_REGRESSORS + 1) / 2 };

static size_t batch_rows(const struct tvseg_design *design)
{
    return 1 + BATCH_VALUES / (1 + tvseg_design_outputs(design));
}

size_t tvseg_linear_dimension(const struct tvseg_design *design)
{
    return design->regressors * tvseg_design_outputs(design);
}

size_t tvseg_linear_scratch_size(const struct tvseg_design *design)
{
    return (4 * batch_rows(design) + PROX_VECTORS) * tvseg_design_outputs(design);
}

size_t tvseg_linear_min_length(const struct tvseg_design *design)
{
    return design->regressors > 0 ? design->regressors : 1;
}

void tvseg_linear_to_law(const struct tvseg_block *block, const double *theta,
                         struct tvseg_law *law)
{
    memcpy(law->coefficients, theta, tvseg_linear_dimension(block->design) * sizeof *theta);
}

/* A walk over a block, a batch of rows at a time. */
struct walk {
    const struct tvseg_link *link;
    const struct tvseg_block *block;
    const double *theta;
    const double *stats; /* if not NULL, the block is one pooled row */
    struct tvseg_predictors at;
    double *columns; /* if not NULL, room for the batch's regressors: see `predict_by_columns` */
    size_t count;    /* rows in the batch */
    double loss;     /* so far */
};

static struct walk walk_rows(const struct tvseg_link *link, const struct tvseg_block *block,
                             const double *theta)
{
    size_t m = tvseg_design_outputs(block->design), room = batch_rows(block->design) * m;
    bool level = tvseg_design_is_level(block->design);
    return (struct walk){.link = link,
                         .block = block,
                         .theta = theta,
                         .at = {.end = block->start,
                                .eta = level ? theta : block->scratch,
                                .stride = level ? 0 : m,
                                .slope = block->scratch + room,
                                .curvature = block->scratch + 2 * room,
                                .coupling = block->scratch + 3 * room}};
}

static struct walk walk_block(const struct tvseg_link *link, const struct tvseg_block *block,
                              const double *theta)
{
    struct walk walk = walk_rows(link, block, theta);
    if (link->pooled && tvseg_design_is_level(block->design))
        walk.stats = block->stats;
    return walk;
}

/* Zeros fill the last lanes. */
static inline void take_column(size_t count, const double *from, size_t stride,
                               double *restrict column)
{
    *(tvseg_lanes *)(column + count / LANES * LANES) = (tvseg_lanes){0};
#pragma GCC unroll 4
    for (size_t t = 0; t < count; t++)
        column[t] = from[t * stride];
}

/* Leaves the regressors in `columns`, COLUMN apart. */
TVSEG_KERNEL static void predict_by_columns(const struct walk *walk, double *restrict eta)
{
    const struct tvseg_design *design = walk->block->design;
    size_t n = design->regressors, m = walk->at.stride;
    for (size_t i = 0; i < n; i++)
        take_column(walk->count, tvseg_design_x(design, walk->at.start) + i, n,
                    walk->columns + i * COLUMN);
    for (size_t j = 0; j < m; j++) {
        double sums[COLUMN];
        for (size_t t = 0; t < walk->count; t += LANES) {
            tvseg_lanes sum = {0};
            for (size_t i = 0; i < n; i++)
                sum += walk->theta[i * m + j] * *(tvseg_lanes *)(walk->columns + i * COLUMN + t);
            *(tvseg_lanes *)(sums + t) = sum;
        }
        for (size_t t = 0; t < walk->count; t++)
            eta[t * m + j] = sums[t];
    }
}

static bool next_batch(struct walk *walk)
{
    const struct tvseg_design *design = walk->block->design;
    struct tvseg_predictors *at = &walk->at;
    if (walk->stats) {
        if (walk->count++ > 0)
            return false;
        walk->loss = walk->link->pooled(design, walk->stats, at);
        return true;
    }
    size_t left = walk->block->end - at->end, most = batch_rows(design);
    if (left == 0)
        return false;
    walk->count = tvseg_fewer(left, most);
    at->start = at->end;
    at->end += walk->count;
    if (walk->columns)
        predict_by_columns(walk, walk->block->scratch);
    else if (at->stride)
        tvseg_multiply(TVSEG_A_B, walk->count, at->stride, design->regressors,
                       tvseg_design_x(design, at->start), walk->theta, walk->block->scratch);
    walk->loss += walk->link->rows(design, at);
    return true;
}

double tvseg_linear_loss(const struct tvseg_link *link, const struct tvseg_block *block,
                         const double *theta)
{
    struct walk walk = walk_block(link, block, theta);
    while (next_batch(&walk))
        continue;
    return walk.loss < INFINITY ? walk.loss : INFINITY;
}

/* sum ← sum + the rows of a count × m matrix */
static void add_rows(size_t count, size_t m, const double *rows, double *sum)
{
    for (size_t j = 0; j < m; j++) {
        double column = 0;
        for (size_t t = 0; t < count; t++)
            column += rows[t * m + j];
        sum[j] += column;
    }
}

/* Σ x slopeᵀ */
static void add_gradient(const struct walk *walk, double *gradient)
{
    const struct tvseg_design *design = walk->block->design;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    if (walk->at.stride)
        tvseg_multiply_add(TVSEG_AT_B, n, m, walk->count, 1, tvseg_design_x(design, walk->at.start),
                           walk->at.slope, gradient);
    else
        add_rows(walk->count, m, walk->at.slope, gradient);
}

void tvseg_linear_gradient(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient)
{
    memset(gradient, 0, tvseg_linear_dimension(block->design) * sizeof *gradient);
    for (struct walk walk = walk_block(link, block, theta); next_batch(&walk);)
        add_gradient(&walk, gradient);
}

/* Adds factor × ∂²f/∂η² of the batch's row t to an m × m corner of a matrix with d columns. */
TVSEG_UNROLLED void add_curvature(const struct walk *walk, size_t t, size_t m, double factor,
                                  size_t d, double *corner)
{
    const double *curvature = walk->at.curvature + t * m, *coupling = walk->at.coupling + t * m;
    size_t group = tvseg_fewer(walk->link->coupled, m);
    for (size_t j = 0; j < m; j++)
        corner[j * d + j] += factor * curvature[j];
    for (size_t first = 0; group > 0 && first < m; first += group) {
        double total = tvseg_sum(group, curvature + first);
        for (size_t j = first; j < first + group && total > 0; j++)
            tvseg_add_scaled(group, -factor * coupling[j] / total, coupling + first,
                             corner + j * d + first);
    }
}

/* The lower triangle of Σ xxᵀ ⊗ ∂²f/∂η².  Indicators make most of x zero. */
TVSEG_UNROLLED void add_hessian(size_t m, const struct walk *walk, double *restrict hessian)
{
    size_t n = walk->block->design->regressors, d = n * m;
    for (size_t t = 0; t < walk->count; t++) {
        const double *x = tvseg_design_x(walk->block->design, walk->at.start + t);
        for (size_t i = 0; i < n; i++)
            for (size_t k = 0; k <= i && x[i] != 0; k++)
                if (x[k] != 0)
                    add_curvature(walk, t, m, x[i] * x[k], d, hessian + (i * d + k) * m);
    }
}

/* sums[c] ← Σ weights × column c, three columns at a time to hide the latency of the sums. */
TVSEG_UNROLLED void weigh_columns(size_t rows, const double *weights, size_t count,
                                  const double *columns, double *sums)
{
    for (size_t first = 0; first < count; first += 3) {
        size_t c[] = {first, tvseg_fewer(first + 1, count - 1), tvseg_fewer(first + 2, count - 1)};
        tvseg_lanes lanes[3] = {{0}};
        for (size_t t = 0; t < rows; t += LANES)
            for (size_t i = 0; i < 3; i++)
                lanes[i] += *(const tvseg_lanes *)(weights + t) *
                            *(const tvseg_lanes *)(columns + c[i] * COLUMN + t);
        for (size_t i = 0; i < 3; i++)
            sums[c[i]] = (lanes[i][0] + lanes[i][2]) + (lanes[i][1] + lanes[i][3]);
    }
}

/* add_gradient and add_hessian, from the regressors' columns and those of their products. */
TVSEG_KERNEL static void add_by_columns(const struct walk *walk, double *gradient, double *hessian)
{
    size_t n = walk->block->design->regressors, m = walk->at.stride, d = n * m, rows = walk->count;
    size_t group = tvseg_more(tvseg_fewer(walk->link->coupled, m), 1), pairs = 0;
    const double *x = walk->columns, *c = walk->at.curvature, *s = walk->at.coupling;
    double products[PAIRS * COLUMN], weights[COLUMN], inverse[COLUMN], sums[PAIRS];
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k <= i; k++, pairs++)
            for (size_t t = 0; t < rows; t += LANES)
                *(tvseg_lanes *)(products + pairs * COLUMN + t) =
                    *(const tvseg_lanes *)(x + i * COLUMN + t) *
                    *(const tvseg_lanes *)(x + k * COLUMN + t);
    for (size_t j = 0; j < m; j++) {
        take_column(rows, walk->at.slope + j, m, weights);
        weigh_columns(rows, weights, n, x, sums);
        for (size_t i = 0; gradient && i < n; i++)
            gradient[i * m + j] += sums[i];
        for (size_t t = 0; walk->link->coupled && j % group == 0 && t < rows; t++)
            inverse[t] = 1 / tvseg_max(tvseg_sum(group, c + t * m + j), DBL_MIN);
        for (size_t l = j - j % group; l <= j; l++) {
            for (size_t t = 0; t < rows; t++)
                weights[t] = (l == j ? c[t * m + j] : 0) -
                             (walk->link->coupled ? s[t * m + j] * inverse[t] * s[t * m + l] : 0);
            weigh_columns(rows, weights, pairs, products, sums);
            for (size_t i = 0, pair = 0; i < n; i++)
                for (size_t k = 0; k <= i; k++, pair++) {
                    hessian[(i * m + j) * d + k * m + l] += sums[pair];
                    hessian[(i * m + l) * d + k * m + j] += l < j ? sums[pair] : 0;
                }
        }
    }
}

double tvseg_linear_expand(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient, double *hessian)
{
    size_t m = tvseg_design_outputs(block->design), d = tvseg_linear_dimension(block->design);
    struct walk walk = walk_block(link, block, theta);
    memset(hessian, 0, d * d * sizeof *hessian);
    if (gradient)
        memset(gradient, 0, d * sizeof *gradient);
    double columns[FEW_REGRESSORS * COLUMN];
    if (block->design->x_stride && block->design->regressors <= FEW_REGRESSORS &&
        block->end - block->start >= LONG_BLOCK)
        walk.columns = columns;
    while (next_batch(&walk)) {
        if (walk.columns) {
            add_by_columns(&walk, gradient, hessian);
            continue;
        }
        if (gradient)
            add_gradient(&walk, gradient);
        TVSEG_UNROLL(add_hessian, m, &walk, hessian);
    }
    return walk.loss < INFINITY ? walk.loss : INFINITY;
}

void tvseg_linear_hessian(const struct tvseg_link *link, const struct tvseg_block *block,
                          const double *theta, double *hessian)
{
    size_t d = tvseg_linear_dimension(block->design);
    tvseg_linear_expand(link, block, theta, NULL, hessian);
    for (size_t i = 0; i < d; i++)
        for (size_t k = 0; k < i; k++)
            hessian[k * d + i] = hessian[i * d + k];
}

void tvseg_linear_hessian_diagonal(const struct tvseg_link *link, const struct tvseg_block *block,
                                   const double *theta, double *diagonal)
{
    size_t n = block->design->regressors, m = tvseg_design_outputs(block->design);
    size_t group = tvseg_fewer(link->coupled, m);
    memset(diagonal, 0, n * m * sizeof *diagonal);
    for (struct walk walk = walk_block(link, block, theta); next_batch(&walk);)
        for (size_t t = 0; t < walk.count; t++) {
            const double *x = tvseg_design_x(block->design, walk.at.start + t);
            double *curvature = walk.at.curvature + t * m, *coupling = walk.at.coupling + t * m;
            for (size_t first = 0; group > 0 && first < m; first += group) {
                double total = tvseg_sum(group, curvature + first);
                for (size_t j = first; j < first + group && total > 0; j++)
                    curvature[j] -= coupling[j] * (coupling[j] / total);
            }
            for (size_t i = 0; i < n; i++)
                tvseg_add_scaled(m, x[i] * x[i], curvature, diagonal + i * m);
        }
}

/* move ← ∂²f/∂η² move, for the batch's row t */
static void apply_curvature(const struct walk *walk, size_t t, size_t m, double *move)
{
    const double *curvature = walk->at.curvature + t * m, *coupling = walk->at.coupling + t * m;
    size_t group = walk->link->coupled ? tvseg_fewer(walk->link->coupled, m) : m;
    for (size_t first = 0; first < m; first += group) {
        double total = walk->link->coupled ? tvseg_sum(group, curvature + first) : 0;
        double shared = total > 0 ? tvseg_dot(group, coupling + first, move + first) / total : 0;
        for (size_t j = first; j < first + group; j++)
            move[j] = curvature[j] * move[j] - (total > 0 ? coupling[j] * shared : 0);
    }
}

/* Σ x (∂²f/∂η² Vᵀx)ᵀ for the direction V.  Each row's slope makes room for Vᵀx. */
void tvseg_linear_hessian_product(const struct tvseg_link *link, const struct tvseg_block *block,
                                  const double *theta, const double *direction, double *product)
{
    size_t n = block->design->regressors, m = tvseg_design_outputs(block->design);
    memset(product, 0, n * m * sizeof *product);
    for (struct walk walk = walk_block(link, block, theta); next_batch(&walk);)
        for (size_t t = 0; t < walk.count; t++) {
            const double *x = tvseg_design_x(block->design, walk.at.start + t);
            double *move = walk.at.slope + t * m;
            tvseg_multiply(TVSEG_A_B, 1, m, n, x, direction, move);
            apply_curvature(&walk, t, m, move);
            tvseg_multiply_add(TVSEG_A_B, n, m, 1, 1, x, move, product);
        }
}

void tvseg_linear_row_gradients(const struct tvseg_link *link, const struct tvseg_block *block,
                                const double *theta, double *gradients)
{
    size_t n = block->design->regressors, m = tvseg_design_outputs(block->design);
    for (struct walk walk = walk_rows(link, block, theta); next_batch(&walk);)
        for (size_t t = 0; t < walk.count; t++) {
            const double *x = tvseg_design_x(block->design, walk.at.start + t);
            for (size_t i = 0; i < n; i++)
                for (size_t j = 0; j < m; j++)
                    *gradients++ = x[i] * walk.at.slope[t * m + j];
        }
}
