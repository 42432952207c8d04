#include "model/prox.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/descent.h"
#include "numeric/vector.h"

struct anchored {
    const struct tvseg_family *family;
    tvseg_prox_direction *direction;
    const struct tvseg_block *block;
    size_t dimension;
    double rho;
    const double *target;
    double *gradient, *hessian;
};

static double value(void *context, const double *theta)
{
    const struct anchored *anchored = context;
    double distance = tvseg_distance(anchored->dimension, theta, anchored->target);
    return anchored->family->loss(anchored->block, theta) + anchored->rho / 2 * distance * distance;
}

static double find_step(void *context, const double *theta, double *step)
{
    const struct anchored *anchored = context;
    size_t d = anchored->dimension;
    double *gradient = anchored->gradient;
    anchored->family->gradient(anchored->block, theta, gradient);
    for (size_t i = 0; i < d; i++)
        gradient[i] += anchored->rho * (theta[i] - anchored->target[i]);
    if (anchored->direction)
        return anchored->direction(anchored->block, anchored->rho, theta, gradient, step)
                   ? tvseg_dot(d, gradient, step)
                   : NAN;
    anchored->family->hessian(anchored->block, theta, anchored->hessian);
    for (size_t i = 0; i < d; i++)
        anchored->hessian[i * d + i] += anchored->rho;
    return tvseg_dense_direction(d, anchored->hessian, gradient, step);
}

void tvseg_newton_prox(const struct tvseg_family *family, tvseg_prox_direction *direction,
                       const struct tvseg_block *block, double rho, const double *target,
                       double *theta)
{
    size_t d = family->dimension(block->design);
    double *work = tvseg_alloc(d * (direction ? 3 : 3 + d), sizeof *work);
    struct anchored anchored = {family, direction, block,        d,
                                rho,    target,    work + 2 * d, work + 3 * d};
    tvseg_descend(&(struct tvseg_descent){d, value, find_step, &anchored, work}, theta);
    free(work);
}
