#include "solve/step.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/vector.h"
#include "solve/certificate.h"

enum joint { JOINT_SPRING, JOINT_CLOSED, JOINT_RAY, JOINT_SHUT };

static const double LEAST_DAMPING = 1e-13;
static const double NEGLIGIBLE = 1e-11;

static void reserve(struct tvseg_stepper *stepper)
{
    size_t d = stepper->chain->dimension, count = stepper->chain->count;
    struct tvseg_quadratic *model = &stepper->model;
    model->dimension = d;
    model->count = count;
    if (count <= stepper->capacity)
        return;
    size_t capacity = stepper->capacity = count + count / 2 + 8;
    tvseg_pool_free(&stepper->pool);
    double **vectors[] = {&stepper->sums,  &stepper->gradients, &stepper->jumps,
                          &stepper->trial, &model->slope,       &model->axis,
                          &model->offset,  &model->step,        &model->change};
    double **scalars[] = {&stepper->lengths, &stepper->losses, &stepper->trial_losses,
                          &model->compliance};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = tvseg_pool_doubles(&stepper->pool, capacity * d);
    for (size_t i = 0; i < sizeof scalars / sizeof *scalars; i++)
        *scalars[i] = tvseg_pool_doubles(&stepper->pool, capacity);
    stepper->joints = tvseg_pool_alloc(&stepper->pool, capacity, 1);
}

static void take_gradient(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_stepper *stepper = context;
    const struct tvseg_chain *chain = stepper->chain;
    chain->problem->family->gradient(block, tvseg_chain_theta(chain, k),
                                     stepper->gradients + k * chain->dimension);
}

void tvseg_stepper_measure(struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    reserve(stepper);
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_gradient, stepper);
    const double *before = chain->entry;
    double worst = 0;
    for (size_t k = 0; k < chain->count; k++) {
        double *sum = stepper->sums + k * d;
        const double *theta = tvseg_chain_theta(chain, k);
        for (size_t i = 0; i < d; i++)
            sum[i] = before[i] + stepper->gradients[k * d + i];
        double violation =
            k + 1 < chain->count
                ? tvseg_jump_violation(d, theta, theta + d, tvseg_chain_price(chain, k), sum)
                : tvseg_distance(d, sum, chain->exit);
        worst = violation <= worst ? worst : violation;
        before = sum;
    }
    stepper->residual = worst;
}

static void set_joint(struct tvseg_stepper *stepper, size_t k, enum joint joint,
                      const double *towards)
{
    struct tvseg_quadratic *model = &stepper->model;
    size_t d = model->dimension;
    const double *jump = stepper->jumps + k * d;
    double scale = towards ? 1 / tvseg_norm(d, towards) : 0;
    stepper->joints[k] = (unsigned char)joint;
    for (size_t i = 0; i < d; i++) {
        model->axis[k * d + i] = towards ? scale * towards[i] : 0;
        model->offset[k * d + i] = joint == JOINT_SPRING ? 0 : -jump[i];
    }
    model->compliance[k] = joint == JOINT_SPRING && d > 1
                               ? stepper->lengths[k] / tvseg_chain_price(stepper->chain, k)
                               : 0;
}

static void start_joints(struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    for (size_t k = 0; k + 1 < chain->count; k++) {
        double *jump = stepper->jumps + k * d;
        const double *sum = stepper->sums + k * d;
        for (size_t i = 0; i < d; i++)
            jump[i] = chain->theta[(k + 1) * d + i] - chain->theta[k * d + i];
        stepper->lengths[k] = tvseg_norm(d, jump);
        if (stepper->lengths[k] > 0)
            set_joint(stepper, k, JOINT_SPRING, jump);
        else if (tvseg_norm(d, sum) > tvseg_chain_price(chain, k))
            set_joint(stepper, k, JOINT_RAY, sum);
        else
            set_joint(stepper, k, JOINT_CLOSED, NULL);
    }
}

static void set_slopes(struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension, last = chain->count - 1;
    double *slope = stepper->model.slope;
    memcpy(slope, stepper->gradients, chain->count * d * sizeof *slope);
    tvseg_add_scaled(d, 1, chain->entry, slope);
    tvseg_add_scaled(d, -1, chain->exit, slope + last * d);
    for (size_t k = 0; k < last; k++) {
        double price = tvseg_chain_price(chain, k);
        tvseg_add_scaled(d, -price, stepper->model.axis + k * d, slope + k * d);
        tvseg_add_scaled(d, price, stepper->model.axis + k * d, slope + (k + 1) * d);
    }
}

static double reach(const struct tvseg_stepper *stepper, size_t k)
{
    size_t d = stepper->model.dimension;
    const double *step = stepper->model.step + k * d;
    double along = 0;
    for (size_t i = 0; i < d; i++)
        along +=
            stepper->model.axis[k * d + i] * (stepper->jumps[k * d + i] + (step[d + i] - step[i]));
    return along;
}

static bool revise_joints(struct tvseg_stepper *stepper, double slack, bool cautious)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension, revised = 0;
    double *moved = stepper->trial, *sum = stepper->model.slope;
    memset(moved, 0, d * sizeof *moved);
    for (size_t k = 0; k + 1 < chain->count; k++) {
        enum joint joint = stepper->joints[k];
        tvseg_add_scaled(d, 1, stepper->model.change + k * d, moved);
        if (joint == JOINT_CLOSED && !cautious) {
            for (size_t i = 0; i < d; i++)
                sum[i] = stepper->sums[k * d + i] + moved[i];
            if (tvseg_norm(d, sum) > tvseg_chain_price(chain, k) + slack)
                set_joint(stepper, k, JOINT_RAY, sum);
        } else if (joint == JOINT_RAY) {
            if (reach(stepper, k) <= 0)
                set_joint(stepper, k, JOINT_SHUT, NULL);
        } else if (joint == JOINT_SPRING && !cautious) {
            double along = reach(stepper, k), sq = 0;
            for (size_t i = 0; i < d; i++) {
                double e = stepper->jumps[k * d + i] + stepper->model.step[(k + 1) * d + i] -
                           stepper->model.step[k * d + i];
                sq += e * e;
            }
            if (along <= NEGLIGIBLE * tvseg_norm(d, tvseg_chain_theta(chain, k)) ||
                along < 0 * sqrt(sq))
                set_joint(stepper, k, JOINT_CLOSED, NULL);
        }
        revised += joint != stepper->joints[k];
    }
    return revised > 0;
}

static bool find_step(struct tvseg_stepper *stepper, double slack, bool cautious)
{
    start_joints(stepper);
    for (size_t round = 0;; round++) {
        set_slopes(stepper);
        if (!tvseg_curvature_minimise(&stepper->curvature, &stepper->model))
            return false;
        if ((!cautious && round == 10) || !revise_joints(stepper, slack, cautious))
            return true;
    }
}

static void take_loss(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_stepper *stepper = context;
    const struct tvseg_chain *chain = stepper->chain;
    stepper->losses[k] = chain->problem->family->loss(block, tvseg_chain_theta(chain, k));
}

static void take_trial_loss(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_stepper *stepper = context;
    const struct tvseg_chain *chain = stepper->chain;
    stepper->trial_losses[k] =
        chain->problem->family->loss(block, stepper->trial + k * chain->dimension);
}

static bool is_closed(const struct tvseg_stepper *stepper, size_t k)
{
    return stepper->joints[k] == JOINT_CLOSED || stepper->joints[k] == JOINT_SHUT;
}

static double boundary_change(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    return tvseg_dot(d, chain->entry, stepper->model.step) -
           tvseg_dot(d, chain->exit, stepper->model.step + (chain->count - 1) * d);
}

static double try_step(struct tvseg_stepper *stepper, double share)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    double change = share * boundary_change(stepper);
    for (size_t k = 0; k < chain->count; k++) {
        double *trial = stepper->trial + k * d;
        bool joins =
            k > 0 && is_closed(stepper, k - 1) && (share == 1 || stepper->lengths[k - 1] == 0);
        for (size_t i = 0; i < d; i++)
            trial[i] = joins ? (trial - d)[i]
                             : chain->theta[k * d + i] + share * stepper->model.step[k * d + i];
        if (k > 0)
            change += tvseg_chain_price(chain, k - 1) *
                      (tvseg_distance(d, trial - d, trial) - stepper->lengths[k - 1]);
    }
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_trial_loss, stepper);
    for (size_t k = 0; k < chain->count; k++)
        change += stepper->trial_losses[k] - stepper->losses[k];
    return change;
}

static double predicted_change(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    double change = boundary_change(stepper) + tvseg_dot(chain->count * chain->dimension,
                                                         stepper->gradients, stepper->model.step);
    for (size_t k = 0; k + 1 < chain->count; k++)
        change += tvseg_chain_price(chain, k) * (reach(stepper, k) - stepper->lengths[k]);
    return change;
}

static double objective_noise(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    double size = 0;
    for (size_t k = 0; k < chain->count; k++) {
        const double *theta = tvseg_chain_theta(chain, k);
        size += fabs(stepper->losses[k]) +
                (k > 0 ? tvseg_chain_price(chain, k - 1) * tvseg_norm(d, theta) : 0);
        for (size_t i = 0; i < d; i++)
            size += stepper->curvature.diagonal[k * d + i] * theta[i] * theta[i];
    }
    return 16 * DBL_EPSILON * size;
}

static double search_line(struct tvseg_stepper *stepper, double noise, double least, double *change)
{
    double predicted = predicted_change(stepper);
    if (!(predicted < noise))
        return 0;
    for (double share = 1; share >= least; share /= 2) {
        *change = try_step(stepper, share);
        if (*change <= 0.01 * share * predicted + noise)
            return share;
    }
    return 0;
}

enum tvseg_progress tvseg_step(struct tvseg_stepper *stepper, double slack)
{
    struct tvseg_chain *chain = stepper->chain;
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_loss, stepper);
    double share = 0, change = 0, noise = 0;
    stepper->damping = fmax(stepper->damping, LEAST_DAMPING);
    for (; stepper->damping < 1e6; stepper->damping *= 1000) {
        tvseg_curvature_update(&stepper->curvature, chain, stepper->damping);
        noise = objective_noise(stepper);
        if (find_step(stepper, slack, false))
            share = search_line(stepper, noise, 1e-3, &change);
        if (share == 0 && find_step(stepper, slack, true))
            share = search_line(stepper, noise, 1e-6, &change);
        if (share > 0)
            break;
    }
    if (share == 0) {
        stepper->damping = 0;
        tvseg_chain_merge(chain);
        return TVSEG_PROGRESS_NONE;
    }
    stepper->damping *= share == 1 ? 0.01 : share < 0.1 ? 10 : 1;
    memcpy(chain->theta, stepper->trial, chain->count * chain->dimension * sizeof(double));
    tvseg_chain_merge(chain);
    return change < -noise ? TVSEG_PROGRESS_MADE : TVSEG_PROGRESS_UNSEEN;
}

void tvseg_stepper_free(struct tvseg_stepper *stepper)
{
    tvseg_curvature_free(&stepper->curvature);
    tvseg_pool_free(&stepper->pool);
}
