#include "solve/stepper.h"

#include "numeric/unroll.h"
#include "numeric/vector.h"
#include "solve/certificate.h"

enum { VECTORS = 11, SCALARS = 5, LEAST_CAPACITY = 8 };

static void reserve(struct tvseg_stepper *stepper)
{
    size_t d = stepper->chain->dimension, count = stepper->chain->count;
    struct tvseg_quadratic *model = &stepper->model;
    model->dimension = d;
    model->count = count;
    if (count <= stepper->capacity)
        return;
    size_t capacity = stepper->capacity = count + count / 2 + LEAST_CAPACITY;
    double **vectors[VECTORS] = {&stepper->gradients, &stepper->sums,  &stepper->jumps,
                                 &stepper->pulls,     &stepper->trial, &stepper->best,
                                 &model->slope,       &model->axis,    &model->offset,
                                 &model->step,        &model->change};
    double **scalars[SCALARS] = {&stepper->lengths, &stepper->turns, &stepper->losses,
                                 &stepper->trial_losses, &model->compliance};
    tvseg_pool_free(&stepper->pool);
    for (size_t i = 0; i < VECTORS; i++)
        *vectors[i] = tvseg_pool_doubles(&stepper->pool, capacity * d);
    for (size_t i = 0; i < SCALARS; i++)
        *scalars[i] = tvseg_pool_doubles(&stepper->pool, capacity);
    stepper->joints = tvseg_pool_alloc(&stepper->pool, capacity, sizeof *stepper->joints);
    stepper->multiplier = tvseg_pool_doubles(&stepper->pool, 2 * d);
}

size_t tvseg_stepper_footprint(const struct tvseg_problem *problem)
{
    size_t d = problem->family->dimension(problem->design);
    size_t own = (VECTORS + 1) * d + SCALARS + problem->family->stats_size(problem->design);
    return (own + tvseg_curvature_footprint(problem)) * sizeof(double);
}

static void take_gradient(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_stepper *stepper = context;
    const struct tvseg_chain *chain = stepper->chain;
    chain->problem->family->gradient(block, tvseg_chain_theta(chain, k),
                                     stepper->gradients + k * chain->dimension);
}

TVSEG_UNROLLED double measure_jumps(size_t d, const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t last = chain->count - 1;
    for (size_t i = 0; i < d; i++)
        stepper->sums[i] = chain->entry.sum[i] + stepper->gradients[i];
    double worst = 0;
    for (size_t k = 0; k < last; k++) {
        const double *theta = chain->theta + k * d;
        double *sum = stepper->sums + k * d, *jump = stepper->jumps + k * d;
        for (size_t i = 0; i < d; i++) {
            jump[i] = theta[d + i] - theta[i];
            sum[d + i] = sum[i] + stepper->gradients[(k + 1) * d + i];
        }
        stepper->lengths[k] = tvseg_norm(d, jump);
        double violation =
            tvseg_jump_violation(d, theta, theta + d, tvseg_chain_price(chain, k), sum);
        worst = violation > worst ? violation : worst;
    }
    /* In this order a NaN, which the sums keep, is the result. */
    double at_end = tvseg_distance(d, stepper->sums + last * d, chain->exit.sum);
    return at_end <= worst ? worst : at_end;
}

void tvseg_stepper_measure(struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    reserve(stepper);
    tvseg_chain_update_ends(chain);
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_gradient, stepper);
    stepper->residual = TVSEG_UNROLL(measure_jumps, chain->dimension, stepper);
}

void tvseg_stepper_free(struct tvseg_stepper *stepper)
{
    tvseg_curvature_free(&stepper->curvature);
    tvseg_pool_free(&stepper->pool);
}
