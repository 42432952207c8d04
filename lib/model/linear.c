#include "model/linear.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/prox.h"
#include "numeric/dense.h"
#include "numeric/descent.h"

enum {
    BATCH_VALUES = 256, /* predictors that a link gets at once: they stay in the first cache */
    PROX_VECTORS = 6    /* η, its target, two derivatives, and the descent's two */
};

/* Holds a perfectly separated class at odds near e^±16, and moves other estimates by about this
 * much over the number of rows. */
static const double ESTIMATE_RIDGE = 1e-8;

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
    return (3 * batch_rows(design) + PROX_VECTORS) * tvseg_design_outputs(design);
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
    bool level = tvseg_linear_is_level(block->design);
    return (struct walk){.link = link,
                         .block = block,
                         .theta = theta,
                         .at = {.end = block->start,
                                .eta = level ? theta : block->scratch,
                                .stride = level ? 0 : m,
                                .slope = block->scratch + room,
                                .curvature = block->scratch + 2 * room}};
}

static struct walk walk_block(const struct tvseg_link *link, const struct tvseg_block *block,
                              const double *theta)
{
    struct walk walk = walk_rows(link, block, theta);
    if (link->pooled && tvseg_linear_is_level(block->design))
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
    walk->count = left < most ? left : most;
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
void tvseg_linear_gradient(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient)
{
    const struct tvseg_design *design = block->design;
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    memset(gradient, 0, n * m * sizeof *gradient);
    for (struct walk walk = walk_block(link, block, theta); next_batch(&walk);)
        if (walk.at.stride)
            tvseg_multiply_add(TVSEG_AT_B, n, m, walk.count, 1,
                               tvseg_design_x(design, walk.at.start), walk.at.slope, gradient);
        else
            add_rows(walk.count, m, walk.at.slope, gradient);
}

/* Adds factor × ∂²f/∂η² to an m × m corner of a matrix with d columns. */
static void add_curvature(bool competing, size_t m, const double *curvature, double factor,
                          size_t d, double *corner)
{
    double total = 0;
    for (size_t j = 0; j < m; j++) {
        corner[j * d + j] += factor * curvature[j];
        total += curvature[j];
    }
    if (competing && total > 0)
        for (size_t j = 0; j < m; j++)
            tvseg_add_scaled(m, -factor * curvature[j] / total, curvature, corner + j * d);
}

/* Σ xxᵀ ⊗ ∂²f/∂η².  Indicators make most of x zero. */
void tvseg_linear_hessian(const struct tvseg_link *link, const struct tvseg_block *block,
                          const double *theta, double *hessian)
{
    size_t n = block->design->regressors, m = tvseg_design_outputs(block->design), d = n * m;
    memset(hessian, 0, d * d * sizeof *hessian);
    for (struct walk walk = walk_block(link, block, theta); next_batch(&walk);)
        for (size_t t = 0; t < walk.count; t++) {
            const double *x = tvseg_design_x(block->design, walk.at.start + t);
            for (size_t i = 0; i < n; i++)
                for (size_t k = 0; k <= i && x[i] != 0; k++)
                    if (x[k] != 0)
                        add_curvature(link->competing, m, walk.at.curvature + t * m, x[i] * x[k], d,
                                      hessian + (i * d + k) * m);
        }
    for (size_t i = 0; i < d; i++)
        for (size_t k = 0; k < i; k++)
            hessian[k * d + i] = hessian[i * d + k];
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

/* A row pulls W along x alone: W = target + x(η − η₀)ᵀ/‖x‖², where η₀ = targetᵀx and η minimises
 * f(η) + (ρ/2‖x‖²)‖η − η₀‖². */
struct row_prox {
    const struct tvseg_link *link;
    const struct tvseg_design *design;
    size_t outputs;
    double stiffness;     /* ρ/‖x‖² */
    const double *anchor; /* η₀ */
    struct tvseg_predictors at;
};

static double prox_value(void *context, const double *eta)
{
    struct row_prox *prox = context;
    double distance = tvseg_distance(prox->outputs, eta, prox->anchor);
    prox->at.eta = eta;
    return prox->link->rows(prox->design, &prox->at) + prox->stiffness / 2 * distance * distance;
}

/* With D = diag(c) + stiffness, Sherman and Morrison give
 * (D − ccᵀ/Σc)⁻¹g = D⁻¹g + D⁻¹c (cᵀD⁻¹g) / (stiffness Σ D⁻¹c). */
static double prox_direction(void *context, const double *eta, double *step)
{
    const struct row_prox *prox = context;
    const double *curvature = prox->at.curvature;
    double promised = 0, overlap = 0, share = 0;
    for (size_t j = 0; j < prox->outputs; j++) {
        double gradient = prox->at.slope[j] + prox->stiffness * (eta[j] - prox->anchor[j]);
        double inverse = 1 / (curvature[j] + prox->stiffness);
        step[j] = gradient * inverse;
        promised += gradient * step[j];
        overlap += curvature[j] * step[j];
        share += curvature[j] * inverse;
    }
    if (!prox->link->competing || share == 0)
        return promised;
    double factor = overlap / (prox->stiffness * share);
    for (size_t j = 0; j < prox->outputs; j++)
        step[j] += factor * curvature[j] / (curvature[j] + prox->stiffness);
    return promised + factor * overlap;
}

void tvseg_linear_prox(const struct tvseg_link *link, const struct tvseg_block *block, double rho,
                       const double *target, double *theta)
{
    size_t n = block->design->regressors, m = tvseg_design_outputs(block->design);
    const double *x = tvseg_design_x(block->design, block->start);
    double *eta = block->scratch, *anchor = eta + m, square = tvseg_dot(n, x, x);
    memset(eta, 0, 2 * m * sizeof *eta);
    for (size_t i = 0; i < n; i++) {
        tvseg_add_scaled(m, x[i], theta + i * m, eta);
        tvseg_add_scaled(m, x[i], target + i * m, anchor);
    }
    memcpy(theta, target, n * m * sizeof *theta);
    if (square == 0)
        return;
    struct row_prox prox = {
        .link = link,
        .design = block->design,
        .outputs = m,
        .stiffness = rho / square,
        .anchor = anchor,
        .at = {block->start, block->end, .slope = eta + 2 * m, .curvature = eta + 3 * m}};
    tvseg_descend(&(struct tvseg_descent){m, prox_value, prox_direction, &prox, eta + 4 * m}, eta);
    tvseg_add_scaled(m, -1, anchor, eta);
    for (size_t i = 0; i < n; i++)
        tvseg_add_scaled(m, x[i] / square, eta, theta + i * m);
}

double tvseg_linear_estimate(const struct tvseg_family *family, const struct tvseg_block *block,
                             size_t stats_size,
                             void (*level)(size_t outputs, const double *stats, double *eta),
                             double *theta)
{
    const struct tvseg_design *design = block->design;
    size_t m = tvseg_design_outputs(design), d = tvseg_linear_dimension(design);
    if (tvseg_linear_is_level(design)) {
        level(m, block->stats, theta);
        return family->loss(block, theta);
    }
    double *start = tvseg_alloc(d + stats_size, sizeof *start);
    if (design->intercept) {
        family->accumulate(design, block->start, block->end, start + d);
        level(m, start + d, start);
    }
    memcpy(theta, start, d * sizeof *theta);
    tvseg_newton_prox(family, NULL, block, ESTIMATE_RIDGE, start, theta);
    free(start);
    return family->loss(block, theta);
}
