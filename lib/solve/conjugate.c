/* The model's matrix is H + C, the segments' part and the jumps'.  The preconditioner P has the
 * jumps exactly, however stiff, so every iterate keeps their constraints.  C itself is never
 * applied: with each move p, P gives the force y in each jump, and (Cp)_k = y_{k−1} − y_k. */
#include "solve/conjugate.h"

#include <string.h>

#include "base/parallel.h"
#include "base/size.h"
#include "numeric/dense.h"

/* Nash and Sofer's rule: stop once the last product's gain, times their number, is under this share
 * of all the gain.  A finer solve is wasted on a model that the next step replaces: from 0.015 to
 * 0.1 the work in all differs little. */
static const double LEAST_GAIN = 0.04;

/* A solve that resumes starts with the gain of the one before, so the rule above counts it as
 * having made this many products already. */
enum { RESUMED_PRODUCTS = 2 };

enum { MOST_PRODUCTS = 200 };

/* The values of one task of an update. */
enum { CHUNK = 1 << 13, LEAST_SHARED_CHUNKS = 4 };

/* The vectors are in the basis, but for the last two. */
struct iteration {
    const struct tvseg_quadratic *model;
    const struct tvseg_hessian_operator *hessians;
    size_t size;
    double *gradient, *descent, *descent_forces; /* r, and −P⁻¹r with its y */
    double *direction, *forces, *product;        /* p with its y, and Hp */
    double *plain_direction, *plain_product;
    double factor; /* of the update under way */
};

/* Returns `from` itself if the basis is the coordinates. */
static const double *into_basis(const struct iteration *iteration, size_t count, const double *from,
                                double *to)
{
    size_t d = iteration->model->dimension;
    if (!iteration->hessians->basis)
        return from;
    tvseg_multiply(TVSEG_A_BT, count, d, d, from, iteration->hessians->basis, to);
    return to;
}

static void solve(const struct iteration *iteration, const double *slope, const double *offset,
                  double *step, double *forces)
{
    iteration->hessians->solve(iteration->hessians->context, slope, offset, step, forces);
}

static void update(struct iteration *iteration, void (*task)(void *, size_t, size_t), double factor)
{
    size_t chunks = tvseg_parts(iteration->size, CHUNK);
    iteration->factor = factor;
    tvseg_parallel_if(chunks >= LEAST_SHARED_CHUNKS, chunks, task, iteration);
}

/* p ← factor × p − P⁻¹r */
static void turn(void *context, size_t chunk, size_t worker)
{
    (void)worker;
    const struct iteration *iteration = context;
    double momentum = iteration->factor;
    size_t end = tvseg_fewer((chunk + 1) * CHUNK, iteration->size);
    for (size_t i = chunk * CHUNK; i < end; i++) {
        iteration->direction[i] = momentum * iteration->direction[i] + iteration->descent[i];
        iteration->forces[i] = momentum * iteration->forces[i] + iteration->descent_forces[i];
    }
}

/* Moves by factor × p.  The forces are 0 before the first jump and after the last. */
static void advance(void *context, size_t chunk, size_t worker)
{
    (void)worker;
    const struct iteration *iteration = context;
    const struct tvseg_quadratic *model = iteration->model;
    const double *before = iteration->forces - model->dimension;
    double length = iteration->factor;
    size_t first = chunk * CHUNK, count = tvseg_fewer(CHUNK, iteration->size - first);
    tvseg_add_scaled(count, length, iteration->plain_direction + first, model->step + first);
    tvseg_add_scaled(count, length, iteration->plain_product + first, model->change + first);
    for (size_t i = first; i < first + count; i++)
        iteration->gradient[i] +=
            length * (iteration->product[i] + before[i] - iteration->forces[i]);
}

static void apply_hessians(const struct iteration *iteration)
{
    const struct tvseg_hessian_operator *hessians = iteration->hessians;
    size_t count = iteration->model->count, d = iteration->model->dimension;
    if (hessians->basis)
        tvseg_multiply(TVSEG_A_B, count, d, d, iteration->direction, hessians->basis,
                       iteration->plain_direction);
    hessians->apply(hessians->context, iteration->plain_direction, iteration->plain_product);
    into_basis(iteration, count, iteration->plain_product, iteration->product);
}

/* pᵀ(H + C)p, where the jumps' part is the sum of η‖y‖². */
static double bend(const struct iteration *iteration)
{
    const struct tvseg_quadratic *model = iteration->model;
    double sum = tvseg_dot(iteration->size, iteration->direction, iteration->product);
    for (size_t k = 0, d = model->dimension; k + 1 < model->count; k++)
        sum += model->compliance[k] *
               tvseg_dot(d, iteration->forces + k * d, iteration->forces + k * d);
    return sum;
}

/* Makes the cheapest move that suits the jumps, from nothing or from the last minimum.  There it
 * also answers what the revision has added to the gradient, but leaves the old residual alone. */
static void start(struct iteration *iteration)
{
    const struct tvseg_quadratic *model = iteration->model;
    size_t size = iteration->size, count = model->count, d = model->dimension;
    double *slope = iteration->descent, *offset = iteration->descent_forces;
    double *spare = iteration->direction;
    if (!model->revised) {
        memset(model->step, 0, size * sizeof(double));
        memset(model->change, 0, size * sizeof(double));
    }
    for (size_t i = 0; i < size; i++)
        spare[i] = model->slope[i] + model->change[i];
    const double *gradient = into_basis(iteration, count, spare, iteration->plain_product);
    for (size_t i = 0; i < size; i++) {
        slope[i] = model->revised ? gradient[i] - iteration->gradient[i] : 0;
        iteration->gradient[i] = gradient[i];
    }
    if (!model->revised && tvseg_norm(size - d, model->offset) == 0)
        return;
    for (size_t i = 0; i + d < size; i++)
        offset[i] = model->offset[i] + model->step[i] - model->step[i + d];
    solve(iteration, slope, into_basis(iteration, count - 1, offset, iteration->plain_product),
          iteration->direction, iteration->forces);
    apply_hessians(iteration);
    update(iteration, advance, 1);
}

static size_t iterate(struct iteration *iteration)
{
    const struct tvseg_quadratic *model = iteration->model;
    size_t size = iteration->size, products = 1, age = model->revised ? RESUMED_PRODUCTS : 0;
    double energy = INFINITY,
           gained = model->revised ? tvseg_dot(size, model->step, model->change) : 0;
    for (; products < MOST_PRODUCTS; products++) {
        double previous = energy;
        solve(iteration, iteration->gradient, NULL, iteration->descent, iteration->descent_forces);
        energy = -tvseg_dot(size, iteration->gradient, iteration->descent);
        if (!(energy > 0))
            break;
        update(iteration, turn, energy / previous);
        apply_hessians(iteration);
        double length = energy / bend(iteration);
        if (!(length > 0 && length < INFINITY))
            break;
        update(iteration, advance, length);
        gained += length * energy;
        if ((double)(age + products) * length * energy < LEAST_GAIN * gained)
            break;
    }
    return products;
}

size_t tvseg_conjugate_gradients(const struct tvseg_quadratic *model,
                                 const struct tvseg_hessian_operator *hessians, double *work)
{
    size_t d = model->dimension, size = model->count * d;
    struct iteration iteration = {.model = model, .hessians = hessians, .size = size};
    double *axis = NULL;
    double **vectors[TVSEG_CONJUGATE_VECTORS] = {
        &iteration.gradient,        &iteration.descent,       &iteration.descent_forces,
        &iteration.direction,       &iteration.forces,        &iteration.product,
        &iteration.plain_direction, &iteration.plain_product, &axis};
    for (size_t i = 0; i < TVSEG_CONJUGATE_VECTORS; i++)
        *vectors[i] = work + i * (size + d) + d;
    if (!hessians->basis) {
        iteration.plain_direction = iteration.direction;
        iteration.plain_product = iteration.product;
    }
    if (!hessians->factor(hessians->context,
                          into_basis(&iteration, model->count - 1, model->axis, axis),
                          model->compliance))
        return 0;
    memset(iteration.descent_forces + size - d, 0, d * sizeof *work);
    memset(iteration.forces - d, 0, (size + d) * sizeof *work);
    start(&iteration);
    return iterate(&iteration);
}
