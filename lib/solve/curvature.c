#include "solve/curvature.h"

#include <stdlib.h>

#include "base/memory.h"
#include "solve/eliminate.h"

static void take_hessian(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_curvature *curvature = context;
    const struct tvseg_chain *chain = curvature->chain;
    size_t d = chain->dimension;
    double *hessian = curvature->hessians + k * d * d;
    chain->problem->family->hessian(block, tvseg_chain_theta(chain, k), hessian);
    for (size_t i = 0; i < d; i++)
        curvature->diagonal[k * d + i] = hessian[i * d + i];
}

void tvseg_curvature_update(struct tvseg_curvature *curvature, const struct tvseg_chain *chain,
                            double damping)
{
    size_t d = chain->dimension, count = chain->count;
    curvature->chain = chain;
    curvature->diagonal =
        tvseg_grow(curvature->diagonal, &curvature->diagonal_capacity, count * d, sizeof(double));
    curvature->hessians = tvseg_grow(curvature->hessians, &curvature->hessian_capacity,
                                     count * d * d, sizeof(double));
    curvature->work = tvseg_grow(curvature->work, &curvature->work_capacity,
                                 tvseg_eliminate_work_size(d, count), sizeof(double));
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_hessian, curvature);
    for (size_t k = 0; k < count; k++)
        for (size_t i = 0; i < d; i++) {
            double *entry = curvature->hessians + (k * d + i) * d + i;
            *entry += damping * (*entry > 0 ? *entry : 1);
        }
}

bool tvseg_curvature_minimise(struct tvseg_curvature *curvature,
                              const struct tvseg_quadratic *model)
{
    return tvseg_eliminate(model, curvature->hessians, curvature->work);
}

void tvseg_curvature_free(struct tvseg_curvature *curvature)
{
    free(curvature->diagonal);
    free(curvature->hessians);
    free(curvature->work);
    *curvature = (struct tvseg_curvature){0};
}
