#include "solve/iterate.h"

#include "numeric/unroll.h"
#include "numeric/vector.h"
#include "solve/certificate.h"

enum { VECTORS = 11, SCALARS = 5, LEAST_CAPACITY = 8 };

static void reserve(struct tvseg_iterate *iterate)
{
    size_t d = iterate->chain->dimension, count = iterate->chain->count;
    struct tvseg_quadratic *model = &iterate->model;
    model->dimension = d;
    model->count = count;
    if (count <= iterate->capacity)
        return;
    size_t capacity = iterate->capacity = count + count / 2 + LEAST_CAPACITY;
    double **vectors[VECTORS] = {&iterate->gradients,    &iterate->sums,  &iterate->jumps,
                                 &iterate->subgradients, &iterate->trial, &iterate->best,
                                 &model->slope,          &model->axis,    &model->offset,
                                 &model->step,           &model->change};
    double **scalars[SCALARS] = {&iterate->lengths, &iterate->turns, &iterate->losses,
                                 &iterate->trial_losses, &model->compliance};
    tvseg_pool_free(&iterate->pool);
    for (size_t i = 0; i < VECTORS; i++)
        *vectors[i] = tvseg_pool_doubles(&iterate->pool, capacity * d);
    for (size_t i = 0; i < SCALARS; i++)
        *scalars[i] = tvseg_pool_doubles(&iterate->pool, capacity);
    iterate->states = tvseg_pool_alloc(&iterate->pool, capacity, sizeof *iterate->states);
    iterate->multiplier = tvseg_pool_doubles(&iterate->pool, 2 * d);
}

size_t tvseg_iterate_footprint(const struct tvseg_problem *problem)
{
    size_t d = problem->family->dimension(problem->design);
    size_t own = (VECTORS + 1) * d + SCALARS + problem->family->stats_size(problem->design);
    return (own + tvseg_curvature_footprint(problem)) * sizeof(double);
}

static void take_gradient(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_iterate *iterate = context;
    const struct tvseg_chain *chain = iterate->chain;
    chain->problem->family->gradient(block, tvseg_chain_theta(chain, k),
                                     iterate->gradients + k * chain->dimension);
}

TVSEG_UNROLLED double measure_jumps(size_t d, const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    size_t last = chain->count - 1;
    for (size_t i = 0; i < d; i++)
        iterate->sums[i] = chain->entry.sum[i] + iterate->gradients[i];
    double worst = 0;
    for (size_t k = 0; k < last; k++) {
        const double *theta = chain->theta + k * d;
        double *sum = iterate->sums + k * d, *jump = iterate->jumps + k * d;
        for (size_t i = 0; i < d; i++) {
            jump[i] = theta[d + i] - theta[i];
            sum[d + i] = sum[i] + iterate->gradients[(k + 1) * d + i];
        }
        iterate->lengths[k] = tvseg_norm(d, jump);
        double violation =
            tvseg_jump_violation(d, theta, theta + d, tvseg_chain_lambda(chain, k), sum);
        worst = violation > worst ? violation : worst;
    }
    /* In this order a NaN, which the sums keep, is the result. */
    double at_end = tvseg_distance(d, iterate->sums + last * d, chain->exit.sum);
    return at_end <= worst ? worst : at_end;
}

void tvseg_iterate_measure(struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    reserve(iterate);
    tvseg_chain_update_ends(chain);
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_gradient, iterate);
    iterate->residual = TVSEG_UNROLL(measure_jumps, chain->dimension, iterate);
}

void tvseg_iterate_free(struct tvseg_iterate *iterate)
{
    tvseg_curvature_free(&iterate->curvature);
    tvseg_pool_free(&iterate->pool);
}
