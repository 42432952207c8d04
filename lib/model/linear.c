#include "model/linear.h"

#include <string.h>

#include "base/size.h"
#include "numeric/dense.h"
#include "numeric/unroll.h"

enum {
    BATCH_VALUES = 256, /* predictors that a link gets at once: they stay in the first cache */
    PROX_VECTORS = 7    /* η, its target, slope, curvature, coupling, and the descent's two */
};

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
    size_t count; /* rows in the batch */
    double loss;  /* so far */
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
    if (at->stride)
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

double tvseg_linear_expand(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient, double *hessian)
{
    size_t m = tvseg_design_outputs(block->design), d = tvseg_linear_dimension(block->design);
    struct walk walk = walk_block(link, block, theta);
    memset(hessian, 0, d * d * sizeof *hessian);
    if (gradient)
        memset(gradient, 0, d * sizeof *gradient);
    while (next_batch(&walk)) {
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
