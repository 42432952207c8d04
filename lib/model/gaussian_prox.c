#include "model/gaussian_prox.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/block.h"
#include "model/prox.h"
#include "model/squares.h"
#include "numeric/dense.h"
#include "numeric/packed.h"

/* From far below its root, Newton's method doubles a precision with each step. */
enum { MAX_PRECISION_STEPS = 200 };

/* A step that moves a precision by this share is the last: it squares the remaining error. */
static const double LAST_MOVE = 1e-7;
/* From above, a step may pass the root and zero too; it keeps at least this share. */
static const double LEAST_KEPT = 0.1;

/* With q = ‖x‖², and ρ divided by the row's weight, the best Θ for a precision a gives the mean μ =
 * pull/(q + ρa).  The derivative in a is then ½(y² − μ² − 1/a) + ρ(a − target).  It rises and is
 * concave, so Newton's method finds its root. */
static double find_precision(double square, double pull, double q, double rho, double target,
                             double a)
{
    for (int steps = 0; steps < MAX_PRECISION_STEPS; steps++) {
        double variance = 1 / a, damping = 1 / (q + rho * a), mean = pull * damping;
        double slope = (square - mean * mean - variance) / 2 + rho * (a - target);
        double move = slope / (rho * (1 + mean * mean * damping) + variance * variance / 2);
        a = a - move > LEAST_KEPT * a ? a - move : LEAST_KEPT * a;
        if (!(fabs(move) > LAST_MOVE * a))
            break;
    }
    return a;
}

void tvseg_diagonal_prox(const struct tvseg_block *block, double rho, const double *target,
                         double *theta)
{
    const struct tvseg_design *design = block->design;
    size_t p = design->responses, n = design->regressors;
    const double *y = tvseg_design_y(design, block->start);
    const double *x = tvseg_design_x(design, block->start);
    double q = tvseg_dot(n, x, x);
    rho /= tvseg_design_weight(design, block->start);
    memcpy(theta + p, target + p, n * p * sizeof *theta);
    for (size_t j = 0; j < p; j++) {
        if (isnan(y[j])) {
            theta[j] = target[j];
            continue;
        }
        double pull = q * y[j] - rho * tvseg_dot_strided(n, x, target + p + j, p);
        theta[j] = find_precision(y[j] * y[j] + tvseg_variance_floor(design, j), pull, q, rho,
                                  target[j], theta[j]);
        double residual = y[j] - pull / (q + rho * theta[j]);
        for (size_t i = 0; i < n; i++)
            theta[p + i * p + j] -= x[i] * residual / rho;
    }
}

/* A row's Newton system, in the eigenbasis of Σ = W diag(s) Wᵀ. */
struct system {
    size_t p;
    double rho, q;                    /* ρ over the row's weight, and ‖x‖² */
    double *basis, *gradient, *spare; /* p × p: Wᵀ, A = WᵀG_Λ W, and room */
    double *variance, *mean;          /* s, and a = Wᵀμ */
    double *coupling, *vector;        /* c, and room */
};

/* D = ssᵀ/2 + ρ */
static double divisor(const struct system *system, size_t i, size_t j)
{
    return system->variance[i] * system->variance[j] / 2 + system->rho;
}

/* out ← WᵀMᵀx for an n × p matrix M */
static void project(const struct system *system, size_t n, const double *x, const double *matrix,
                    double *out)
{
    tvseg_multiply(TVSEG_A_B, 1, system->p, n, x, matrix, system->vector);
    tvseg_multiply(TVSEG_A_B, system->p, 1, system->p, system->basis, system->vector, out);
}

static bool change_basis(const struct system *system, size_t n, const double *x,
                         const double *theta, const double *gradient)
{
    size_t p = system->p, packed = tvseg_packed_size(p);
    tvseg_symmetric_unpack(p, theta, system->basis);
    if (!tvseg_symmetric_eigen(p, system->basis, system->variance) || !(system->variance[0] > 0))
        return false;
    project(system, n, x, theta + packed, system->mean);
    project(system, n, x, gradient + packed, system->coupling);
    for (size_t i = 0; i < p; i++) {
        system->variance[i] = 1 / system->variance[i];
        system->mean[i] *= -system->variance[i];
    }
    tvseg_symmetric_unpack(p, gradient, system->gradient);
    tvseg_multiply(TVSEG_A_B, p, p, p, system->basis, system->gradient, system->spare);
    tvseg_multiply(TVSEG_A_BT, p, p, p, system->spare, system->basis, system->gradient);
    return true;
}

/* With ⊘ for elementwise division, and WᵀG_Θᵀx in c to begin with:
 *
 *     K = diag(1/s_i + q/ρ + ½ Σ_j a_j²/D_ij) + ½ aaᵀ ⊘ D,   c = K⁻¹((A ⊘ D) a + WᵀG_Θᵀx/ρ)  */
static bool find_coupling(const struct system *system)
{
    size_t p = system->p;
    const double *a = system->mean;
    for (size_t i = 0; i < p; i++) {
        double diagonal = 1 / system->variance[i] + system->q / system->rho;
        system->coupling[i] /= system->rho;
        for (size_t j = 0; j < p; j++) {
            double share = a[j] / divisor(system, i, j);
            diagonal += a[j] * share / 2;
            system->spare[i * p + j] = a[i] * share / 2;
            system->coupling[i] += system->gradient[i * p + j] * share;
        }
        system->spare[i * p + i] += diagonal;
    }
    if (!tvseg_cholesky(p, system->spare))
        return false;
    tvseg_cholesky_solve(p, system->spare, 1, system->coupling);
    return true;
}

/* U = W[(A − ½(caᵀ + acᵀ)) ⊘ D]Wᵀ for Λ, and V = (G_Θ − x(Wc)ᵀ)/ρ for Θ. */
static void write_step(const struct system *system, size_t n, const double *x,
                       const double *gradient, double *step)
{
    size_t p = system->p, packed = tvseg_packed_size(p);
    const double *a = system->mean, *c = system->coupling;
    double *u = system->gradient;
    for (size_t i = 0; i < p; i++)
        for (size_t j = 0; j < p; j++)
            u[i * p + j] = (u[i * p + j] - (c[i] * a[j] + a[i] * c[j]) / 2) / divisor(system, i, j);
    tvseg_multiply(TVSEG_A_B, p, p, p, u, system->basis, system->spare);
    tvseg_multiply(TVSEG_AT_B, p, p, p, system->basis, system->spare, u);
    tvseg_symmetric_pack(p, u, step);
    tvseg_multiply(TVSEG_A_B, 1, p, p, c, system->basis, system->vector);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < p; j++)
            step[packed + i * p + j] =
                (gradient[packed + i * p + j] - x[i] * system->vector[j]) / system->rho;
}

bool tvseg_gaussian_direction(const struct tvseg_block *block, double rho, const double *theta,
                              const double *gradient, double *step)
{
    size_t p = block->design->responses, n = block->design->regressors;
    const double *x = tvseg_design_x(block->design, block->start);
    double weight = tvseg_design_weight(block->design, block->start);
    double *squares = tvseg_alloc(p * (3 * p + 4), sizeof *squares), *vectors = squares + 3 * p * p;
    struct system system = {.p = p,
                            .rho = rho / weight,
                            .q = tvseg_dot(n, x, x),
                            .basis = squares,
                            .gradient = squares + p * p,
                            .spare = squares + 2 * p * p,
                            .variance = vectors,
                            .mean = vectors + p,
                            .coupling = vectors + 2 * p,
                            .vector = vectors + 3 * p};
    bool solved = change_basis(&system, n, x, theta, gradient) && find_coupling(&system);
    if (solved) {
        write_step(&system, n, x, gradient, step);
        tvseg_scale(tvseg_packed_size(p) + n * p, 1 / weight, step);
    }
    free(squares);
    return solved;
}

void tvseg_gaussian_prox(const struct tvseg_block *block, double rho, const double *target,
                         double *theta)
{
    const struct tvseg_design *design = block->design;
    if (design->responses == 1) {
        tvseg_diagonal_prox(block, rho, target, theta);
    } else if (tvseg_design_has_row(design, block->start)) {
        struct tvseg_block row = tvseg_block_create(&tvseg_gaussian, design);
        tvseg_block_cover(&tvseg_gaussian, &row, block->start, block->end);
        tvseg_newton_prox(&tvseg_gaussian, tvseg_gaussian_direction, &row, rho, target, theta);
        tvseg_block_free(&row);
    } else {
        memcpy(theta, target, tvseg_gaussian.dimension(design) * sizeof *theta);
    }
}
