#include "solve/joints.h"

#include <string.h>

#include "numeric/unroll.h"
#include "numeric/vector.h"

/* Where ‖g‖ meets its bound exactly, as it does in data with ties, Newton's method would leave a
 * jump of a few roundings.  One that is this small beside θ is closed, if the bound allows. */
static const double NEGLIGIBLE_JUMP = 1e-11;

/* The careful tactics close together the jumps that turn within this factor of the first. */
static const double TURNING_SPAN = 4;

/* Closing and reopening can cycle, so after these rounds no ray opens. */
enum { BOLD_ROUNDS = 4, CAREFUL_ROUNDS = 16 };

/* On a smooth series each closing can turn just the next jump, so the rounds grow with the
 * segments and the time with their square.  This many are the sign of that. */
enum { TANGLED_ROUNDS = 50 };

struct round {
    enum tvseg_tactic tactic;
    double slack;
    bool opens_rays;
};

/* `towards` is the jump itself, but for a ray. */
TVSEG_UNROLLED void open_joint(size_t d, const struct tvseg_stepper *stepper, size_t k,
                               enum tvseg_joint joint, const double *towards)
{
    const struct tvseg_quadratic *model = &stepper->model;
    bool is_ray = joint == TVSEG_JOINT_RAY, has_axis = joint != TVSEG_JOINT_BOUND;
    double price = tvseg_chain_price(stepper->chain, k);
    double scale = 1 / (is_ray ? tvseg_norm(d, towards) : stepper->lengths[k]);
    for (size_t i = 0; i < d; i++) {
        double unit = scale * towards[i];
        stepper->pulls[k * d + i] = price * unit;
        model->axis[k * d + i] = has_axis ? unit : 0;
        model->offset[k * d + i] = is_ray ? -stepper->jumps[k * d + i] : 0;
    }
    /* In one dimension there is nothing across the axis. */
    model->compliance[k] = is_ray || (has_axis && d == 1) ? 0 : stepper->lengths[k] / price;
    stepper->joints[k] = (unsigned char)joint;
}

/* Any pull gives the same step, and with g the slopes stay small. */
TVSEG_UNROLLED void close_joint(size_t d, const struct tvseg_stepper *stepper, size_t k)
{
    for (size_t i = k * d; i < (k + 1) * d; i++) {
        stepper->pulls[i] = stepper->sums[i];
        stepper->model.axis[i] = 0;
        stepper->model.offset[i] = -stepper->jumps[i];
    }
    stepper->model.compliance[k] = 0;
    stepper->joints[k] = TVSEG_JOINT_CLOSED;
}

TVSEG_UNROLLED void start_joints(size_t d, const struct tvseg_stepper *stepper)
{
    for (size_t k = 0; k + 1 < stepper->chain->count; k++) {
        const double *sum = stepper->sums + k * d;
        if (stepper->lengths[k] > 0)
            open_joint(d, stepper, k, TVSEG_JOINT_SPRING, stepper->jumps + k * d);
        else if (tvseg_norm(d, sum) > tvseg_chain_price(stepper->chain, k))
            open_joint(d, stepper, k, TVSEG_JOINT_RAY, sum);
        else
            close_joint(d, stepper, k);
    }
}

static void set_slopes(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension, size = chain->count * d;
    double *restrict slope = stepper->model.slope;
    memcpy(stepper->pulls + size - d, chain->exit.sum, d * sizeof *slope);
    for (size_t i = 0; i < d; i++)
        slope[i] = stepper->gradients[i] + chain->entry.sum[i] - stepper->pulls[i];
    for (size_t i = d; i < size; i++)
        slope[i] = stepper->gradients[i] + stepper->pulls[i - d] - stepper->pulls[i];
}

/* The model's penalty, to first order, for an open jump after the step: pullᵀδ'. */
TVSEG_UNROLLED double modelled_penalty(size_t d, const struct tvseg_stepper *stepper, size_t k)
{
    const double *step = stepper->model.step;
    double penalty = 0;
    for (size_t i = k * d; i < (k + 1) * d; i++)
        penalty += stepper->pulls[i] * (stepper->jumps[i] + (step[i + d] - step[i]));
    return penalty;
}

/* Infinite if the jump doesn't turn, or may. */
TVSEG_UNROLLED double turning_share(size_t d, const struct tvseg_stepper *stepper, size_t k)
{
    if (stepper->joints[k] == TVSEG_JOINT_RAY)
        return modelled_penalty(d, stepper, k) > 0 ? INFINITY : 0;
    if (stepper->joints[k] != TVSEG_JOINT_SPRING)
        return INFINITY;
    const double *theta = stepper->chain->theta + k * d;
    double price = tvseg_chain_price(stepper->chain, k), after = modelled_penalty(d, stepper, k);
    double before = price * stepper->lengths[k], negligible = price * NEGLIGIBLE_JUMP;
    bool stays = after > 0 && after * after > negligible * negligible * tvseg_dot(d, theta, theta);
    return stays ? INFINITY : before / (before + fabs(after));
}

/* Returns whether it reopened a closed joint.  `moved` is what the step adds to g there. */
TVSEG_UNROLLED bool reopen(size_t d, const struct tvseg_stepper *stepper, size_t k,
                           const double *moved, const struct round *round)
{
    double *sum = stepper->multiplier + d;
    for (size_t i = 0; i < d; i++)
        sum[i] = stepper->sums[k * d + i] + moved[i];
    if (!(tvseg_norm(d, sum) > tvseg_chain_price(stepper->chain, k) + round->slack))
        return false;
    if (round->tactic != TVSEG_TACTIC_BOLD && stepper->lengths[k] > 0)
        open_joint(d, stepper, k,
                   round->tactic == TVSEG_TACTIC_BOUND ? TVSEG_JOINT_BOUND : TVSEG_JOINT_PLAIN,
                   stepper->jumps + k * d);
    else if (round->opens_rays)
        open_joint(d, stepper, k, TVSEG_JOINT_RAY, sum);
    return stepper->joints[k] != TVSEG_JOINT_CLOSED;
}

/* Returns whether any joint changed. */
TVSEG_UNROLLED bool revise_joints(size_t d, const struct tvseg_stepper *stepper,
                                  const struct round *round)
{
    size_t jumps = stepper->chain->count - 1;
    double *moved = stepper->multiplier, first = 1;
    for (size_t k = 0; k < jumps; k++) {
        stepper->turns[k] = turning_share(d, stepper, k);
        first = stepper->turns[k] < first ? stepper->turns[k] : first;
    }
    double latest = round->tactic == TVSEG_TACTIC_BOLD ? 1 : TURNING_SPAN * first;
    bool revised = false;
    memset(moved, 0, d * sizeof *moved);
    for (size_t k = 0; k < jumps; k++) {
        tvseg_add_scaled(d, 1, stepper->model.change + k * d, moved);
        if (stepper->joints[k] == TVSEG_JOINT_CLOSED) {
            revised |= reopen(d, stepper, k, moved, round);
        } else if (stepper->turns[k] <= latest) {
            close_joint(d, stepper, k);
            revised = true;
        }
    }
    return revised;
}

bool tvseg_joints_solve(struct tvseg_stepper *stepper, enum tvseg_tactic tactic, double slack)
{
    size_t d = stepper->chain->dimension;
    size_t open_rounds = tactic == TVSEG_TACTIC_BOLD ? BOLD_ROUNDS : CAREFUL_ROUNDS;
    TVSEG_UNROLL(start_joints, d, stepper);
    for (size_t count = 0; !stepper->tangled; count++) {
        stepper->budget -= (double)stepper->chain->count;
        set_slopes(stepper);
        stepper->model.revised = count > 0;
        if (!tvseg_curvature_minimise(&stepper->curvature, &stepper->model))
            return false;
        struct round round = {tactic, slack, count < open_rounds};
        if (!TVSEG_UNROLL(revise_joints, d, stepper, &round))
            return true;
        stepper->tangled = (stepper->impatient && count == TANGLED_ROUNDS) || stepper->budget < 0;
    }
    return false;
}

TVSEG_UNROLLED double promise(size_t d, const struct tvseg_stepper *stepper)
{
    double change = 0;
    for (size_t k = 0; k + 1 < stepper->chain->count; k++) {
        bool closed = stepper->joints[k] == TVSEG_JOINT_CLOSED;
        change += (closed ? 0 : modelled_penalty(d, stepper, k)) -
                  tvseg_chain_price(stepper->chain, k) * stepper->lengths[k];
    }
    return change;
}

double tvseg_joints_promise(const struct tvseg_stepper *stepper)
{
    return TVSEG_UNROLL(promise, stepper->chain->dimension, stepper);
}
