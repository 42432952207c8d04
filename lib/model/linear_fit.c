/* A linear family's two minimisations: one row's proximal step, and a block's estimate. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "model/linear.h"
#include "numeric/descent.h"
#include "numeric/vector.h"

/* Holds a perfectly separated class at odds near e^±16, and moves other estimates by about this
 * much over the number of rows. */
static const double ESTIMATE_RIDGE = 1e-8;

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

/* With D = diag(c) + stiffness, Sherman and Morrison give, for one group of outputs,
 *     (D − ssᵀ/Σc)⁻¹g = D⁻¹g + D⁻¹s (sᵀD⁻¹g) / Σ D⁻¹(stiffness × c + c² − s²).
 * Adds the second term to `step`, which holds the first, and returns its product with g. */
static double couple(const struct row_prox *prox, size_t first, size_t end, double *step)
{
    const double *c = prox->at.curvature, *s = prox->at.coupling;
    double overlap = 0, share = 0, excess = 0;
    for (size_t j = first; j < end; j++) {
        double inverse = 1 / (c[j] + prox->stiffness);
        overlap += s[j] * step[j];
        share += c[j] * inverse;
        excess += (c[j] - s[j]) * (c[j] + s[j]) * inverse;
    }
    double divisor = prox->stiffness * share + excess, factor = divisor > 0 ? overlap / divisor : 0;
    for (size_t j = first; j < end; j++)
        step[j] += factor * s[j] / (c[j] + prox->stiffness);
    return factor * overlap;
}

static double prox_direction(void *context, const double *eta, double *step)
{
    const struct row_prox *prox = context;
    size_t group = tvseg_fewer(prox->link->coupled, prox->outputs);
    double promised = 0;
    for (size_t j = 0; j < prox->outputs; j++) {
        double gradient = prox->at.slope[j] + prox->stiffness * (eta[j] - prox->anchor[j]);
        step[j] = gradient * (1 / (prox->at.curvature[j] + prox->stiffness));
        promised += gradient * step[j];
    }
    for (size_t first = 0; group > 0 && first < prox->outputs; first += group)
        promised += couple(prox, first, first + group, step);
    return promised;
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
    struct row_prox prox = {.link = link,
                            .design = block->design,
                            .outputs = m,
                            .stiffness = rho / square,
                            .anchor = anchor,
                            .at = {block->start, block->end, .slope = eta + 2 * m,
                                   .curvature = eta + 3 * m, .coupling = eta + 4 * m}};
    tvseg_descend(&(struct tvseg_descent){m, prox_value, prox_direction, &prox, eta + 5 * m}, eta);
    tvseg_add_scaled(m, -1, anchor, eta);
    for (size_t i = 0; i < n; i++)
        tvseg_add_scaled(m, x[i] / square, eta, theta + i * m);
}

/* A block's loss plus the ridge about `centre`. */
struct ridged {
    const struct tvseg_link *link;
    const struct tvseg_block *block;
    size_t dimension;
    double ridge;
    const double *centre;
    double *gradient, *hessian; /* of the loss, at the θ last valued */
};

static double ridge_at(const struct ridged *fit, const double *theta)
{
    double distance = tvseg_distance(fit->dimension, theta, fit->centre);
    return fit->ridge / 2 * distance * distance;
}

static double ridged_value(void *context, const double *theta)
{
    const struct ridged *fit = context;
    return tvseg_linear_expand(fit->link, fit->block, theta, fit->gradient, fit->hessian) +
           ridge_at(fit, theta);
}

static double ridged_direction(void *context, const double *theta, double *step)
{
    const struct ridged *fit = context;
    for (size_t i = 0, d = fit->dimension; i < d; i++) {
        fit->gradient[i] += fit->ridge * (theta[i] - fit->centre[i]);
        fit->hessian[i * d + i] += fit->ridge;
    }
    return tvseg_dense_direction(fit->dimension, fit->hessian, fit->gradient, step);
}

double tvseg_linear_estimate(const struct tvseg_family *family, const struct tvseg_link *link,
                             const struct tvseg_block *block, size_t stats_size,
                             void (*level)(size_t outputs, const double *stats, double *eta),
                             double *theta)
{
    const struct tvseg_design *design = block->design;
    size_t m = tvseg_design_outputs(design), d = tvseg_linear_dimension(design);
    if (tvseg_design_is_level(design)) {
        level(m, block->stats, theta);
        return family->loss(block, theta);
    }
    double *start = tvseg_alloc(d * (d + 4) + stats_size, sizeof *start),
           *stats = start + d * (d + 4);
    struct ridged fit = {link,          block,        d, link->coercive ? 0 : ESTIMATE_RIDGE, start,
                         start + 3 * d, start + 4 * d};
    if (design->intercept) {
        family->accumulate(design, block->start, block->end, stats);
        level(m, stats, start);
    }
    memcpy(theta, start, d * sizeof *theta);
    struct tvseg_descent descent = {d, ridged_value, ridged_direction, &fit, start + d};
    double loss = tvseg_descend(&descent, theta);
    loss -= ridge_at(&fit, theta);
    free(start);
    return loss;
}
