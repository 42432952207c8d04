/* The model's matrix is H + C, the segments' part and the jumps'.  The preconditioner is
 * P = guess + C, which solve/separable.h inverts.  It has the jumps exactly, however stiff, so
 * every iterate keeps their constraints.  C itself is never applied: (H + C)p = Pp + (H − guess)p,
 * and Pp follows from the recurrence that gives p. */
#include "solve/conjugate.h"

#include <string.h>

#include "numeric/dense.h"
#include "solve/separable.h"

/* A Newton step costs only a few products more, so a finer solve is wasted on a model that the
 * next step replaces. */
static const double RESIDUAL_SHARE = 0.3;
enum { MOST_PRODUCTS = 200 };

/* All vectors are in the basis, but for the last four. */
struct iteration {
    const struct tvseg_quadratic *model;
    const struct tvseg_hessian_operator *hessians;
    struct tvseg_separable preconditioner;
    size_t size;
    double *gradient, *descent;              /* r, and −P⁻¹r */
    double *direction, *image, *product;     /* p, Pp, and (H + C)p */
    double *plain_direction, *plain_product; /* p and Hp */
    double *last_step, *last_change;         /* the results of a model since revised */
};

static void rotate(const struct iteration *iteration, enum tvseg_product product, size_t count,
                   const double *from, double *to)
{
    size_t d = iteration->model->dimension;
    if (iteration->hessians->basis)
        tvseg_multiply(product, count, d, d, from, iteration->hessians->basis, to);
    else
        memcpy(to, from, count * d * sizeof *from);
}

static void into_basis(const struct iteration *iteration, size_t count, const double *from,
                       double *to)
{
    rotate(iteration, TVSEG_A_BT, count, from, to);
}

static void apply_matrix(const struct iteration *iteration)
{
    const struct tvseg_hessian_operator *hessians = iteration->hessians;
    size_t count = iteration->model->count;
    rotate(iteration, TVSEG_A_B, count, iteration->direction, iteration->plain_direction);
    hessians->apply(hessians->context, iteration->plain_direction, iteration->plain_product);
    into_basis(iteration, count, iteration->plain_product, iteration->product);
    for (size_t i = 0; i < iteration->size; i++)
        iteration->product[i] += iteration->image[i] - hessians->guess[i] * iteration->direction[i];
}

static void advance(const struct iteration *iteration, double length)
{
    tvseg_add_scaled(iteration->size, length, iteration->plain_direction, iteration->model->step);
    tvseg_add_scaled(iteration->size, length, iteration->plain_product, iteration->model->change);
    tvseg_add_scaled(iteration->size, length, iteration->product, iteration->gradient);
}

/* Starts from the cheapest move that meets the jumps' offsets, for which Pp = 0. */
static void start(const struct iteration *iteration)
{
    const struct tvseg_quadratic *model = iteration->model;
    size_t jumps = model->count - 1;
    memset(model->step, 0, iteration->size * sizeof(double));
    memset(model->change, 0, iteration->size * sizeof(double));
    into_basis(iteration, model->count, model->slope, iteration->gradient);
    if (tvseg_norm(jumps * model->dimension, model->offset) == 0)
        return;
    double *offset = iteration->descent;
    into_basis(iteration, jumps, model->offset, offset);
    tvseg_separable_solve(&iteration->preconditioner, iteration->image, offset,
                          iteration->direction);
    apply_matrix(iteration);
    advance(iteration, 1);
}

/* Returns rᵀP⁻¹r. */
static double precondition(const struct iteration *iteration)
{
    tvseg_separable_solve(&iteration->preconditioner, iteration->gradient, NULL,
                          iteration->descent);
    return -tvseg_dot(iteration->size, iteration->gradient, iteration->descent);
}

/* The move e that remains solves Pe = −r − (H − guess)e.  With the last minimum for e on the right,
 * that gives a direction which keeps the new jumps, and most of what the last solve found. */
static void resume(const struct iteration *iteration)
{
    const struct tvseg_quadratic *model = iteration->model;
    size_t size = iteration->size;
    tvseg_add_scaled(size, -1, model->step, iteration->last_step);
    tvseg_add_scaled(size, -1, model->change, iteration->last_change);
    into_basis(iteration, model->count, iteration->last_step, iteration->direction);
    into_basis(iteration, model->count, iteration->last_change, iteration->image);
    for (size_t i = 0; i < size; i++)
        iteration->image[i] +=
            iteration->gradient[i] - iteration->hessians->guess[i] * iteration->direction[i];
    tvseg_separable_solve(&iteration->preconditioner, iteration->image, NULL, iteration->direction);
    tvseg_scale(size, -1, iteration->image);
    apply_matrix(iteration);
    double bend = tvseg_dot(size, iteration->direction, iteration->product);
    if (bend > 0)
        advance(iteration, -tvseg_dot(size, iteration->gradient, iteration->direction) / bend);
}

static size_t iterate(const struct iteration *iteration)
{
    double energy = precondition(iteration), goal = RESIDUAL_SHARE * RESIDUAL_SHARE * energy;
    if (iteration->model->revised) {
        resume(iteration);
        energy = precondition(iteration);
    }
    double momentum = 0;
    size_t products = 1;
    for (; products < MOST_PRODUCTS && energy > goal; products++) {
        for (size_t i = 0; i < iteration->size; i++) {
            iteration->direction[i] = momentum * iteration->direction[i] + iteration->descent[i];
            iteration->image[i] = momentum * iteration->image[i] - iteration->gradient[i];
        }
        apply_matrix(iteration);
        double bend = tvseg_dot(iteration->size, iteration->direction, iteration->product);
        if (!(bend > 0))
            break;
        advance(iteration, energy / bend);
        double previous = energy;
        energy = precondition(iteration);
        momentum = energy / previous;
    }
    return products;
}

size_t tvseg_conjugate_gradients(const struct tvseg_quadratic *model,
                                 const struct tvseg_hessian_operator *hessians)
{
    struct tvseg_pool pool = {0};
    size_t size = model->count * model->dimension, products = 0;
    struct iteration iteration = {.model = model,
                                  .hessians = hessians,
                                  .size = size,
                                  .gradient = tvseg_pool_doubles(&pool, size),
                                  .descent = tvseg_pool_doubles(&pool, size),
                                  .direction = tvseg_pool_doubles(&pool, size),
                                  .image = tvseg_pool_doubles(&pool, size),
                                  .product = tvseg_pool_doubles(&pool, size),
                                  .plain_direction = tvseg_pool_doubles(&pool, size),
                                  .plain_product = tvseg_pool_doubles(&pool, size)};
    if (model->revised) {
        iteration.last_step = tvseg_pool_doubles(&pool, size);
        iteration.last_change = tvseg_pool_doubles(&pool, size);
        memcpy(iteration.last_step, model->step, size * sizeof(double));
        memcpy(iteration.last_change, model->change, size * sizeof(double));
    }
    double *axis = tvseg_pool_doubles(&pool, size);
    into_basis(&iteration, model->count - 1, model->axis, axis);
    if (tvseg_separable_factor(&iteration.preconditioner, model->dimension, model->count,
                               hessians->guess, axis, model->compliance, &pool)) {
        start(&iteration);
        products = iterate(&iteration);
    }
    tvseg_pool_free(&pool);
    return products;
}
