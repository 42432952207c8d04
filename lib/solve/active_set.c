#include "solve/active_set.h"

#include <string.h>

#include "numeric/unroll.h"
#include "numeric/vector.h"

/* Where ‖g‖ meets its bound exactly, as it does in data with ties, Newton's method would leave a
 * jump of a few roundings.  One that is this small beside θ is closed, if the bound allows. */
static const double NEGLIGIBLE_JUMP = 1e-11;

/* The monotone rules close together the jumps that turn within this factor of the first. */
static const double TURNING_SPAN = 4;

/* Closing and reopening can cycle, so after these rounds no ray opens. */
enum { GREEDY_ROUNDS = 4, MONOTONE_ROUNDS = 16 };

/* With many parameters a round costs as much as a step, and the next scan reopens rays as well. */
enum { ITERATIVE_GREEDY_ROUNDS = 1 };

/* A jump strays if it is this many times further from g than the long ones are.  From 1.5 to 10,
 * all did better than none. */
static const double STRAY_FACTOR = 3;

/* On a smooth series, closing a jump can turn just the next one, so the rounds grow with the
 * segments and the time with their square.  This many rounds are taken as a sign of such a
 * cascade. */
enum { CASCADE_ROUNDS = 50 };

struct round {
    enum tvseg_rule rule;
    double slack;
    bool opens_rays;
};

/* `towards` is the jump itself, but for a ray. */
TVSEG_UNROLLED void open_jump(size_t d, const struct tvseg_iterate *iterate, size_t k,
                              enum tvseg_jump_state state, const double *towards)
{
    const struct tvseg_quadratic *model = &iterate->model;
    bool is_ray = state == TVSEG_JUMP_RAY, has_axis = state != TVSEG_JUMP_MAJORISED;
    double lambda = tvseg_chain_lambda(iterate->chain, k);
    double scale = 1 / (is_ray ? tvseg_norm(d, towards) : iterate->lengths[k]);
    for (size_t i = 0; i < d; i++) {
        double unit = scale * towards[i];
        iterate->subgradients[k * d + i] = lambda * unit;
        model->axis[k * d + i] = has_axis ? unit : 0;
        model->offset[k * d + i] = is_ray ? -iterate->jumps[k * d + i] : 0;
    }
    /* In one dimension there is nothing across the axis. */
    model->compliance[k] = is_ray || (has_axis && d == 1) ? 0 : iterate->lengths[k] / lambda;
    iterate->states[k] = (unsigned char)state;
}

/* Any subgradient gives the same step, and with g the slopes stay small. */
TVSEG_UNROLLED void close_jump(size_t d, const struct tvseg_iterate *iterate, size_t k)
{
    for (size_t i = k * d; i < (k + 1) * d; i++) {
        iterate->subgradients[i] = iterate->sums[i];
        iterate->model.axis[i] = 0;
        iterate->model.offset[i] = -iterate->jumps[i];
    }
    iterate->model.compliance[k] = 0;
    iterate->states[k] = TVSEG_JUMP_CLOSED;
}

TVSEG_UNROLLED void start_active_set(size_t d, const struct tvseg_iterate *iterate)
{
    for (size_t k = 0; k + 1 < iterate->chain->count; k++) {
        const double *sum = iterate->sums + k * d;
        if (iterate->lengths[k] > 0)
            open_jump(d, iterate, k, TVSEG_JUMP_OPEN, iterate->jumps + k * d);
        else if (tvseg_norm(d, sum) > tvseg_chain_lambda(iterate->chain, k))
            open_jump(d, iterate, k, TVSEG_JUMP_RAY, sum);
        else
            close_jump(d, iterate, k);
    }
}

/* A short jump turns at the slightest move, so the model about its own direction is poor, while g
 * already points where the jump will end up.  So the jumps that stray are modelled about g, as in a
 * primal-dual method.  The long ones show how far g itself can be trusted. */
TVSEG_UNROLLED void realign_strays(size_t d, const struct tvseg_iterate *iterate)
{
    size_t jumps = iterate->chain->count - 1;
    double *gaps = iterate->turns, length = 0, weighted_gap = 0;
    for (size_t k = 0; k < jumps; k++) {
        gaps[k] = tvseg_distance(d, iterate->sums + k * d, iterate->subgradients + k * d);
        weighted_gap += iterate->lengths[k] * gaps[k];
        length += iterate->lengths[k];
    }
    for (size_t k = 0; k < jumps; k++) {
        if (iterate->lengths[k] == 0 || !(gaps[k] * length > STRAY_FACTOR * weighted_gap))
            continue;
        double lambda = tvseg_chain_lambda(iterate->chain, k),
               norm = tvseg_norm(d, iterate->sums + k * d);
        for (size_t i = k * d; i < (k + 1) * d && norm > 0; i++) {
            double unit = iterate->model.axis[i] = iterate->sums[i] / norm;
            iterate->subgradients[i] = lambda * unit;
            iterate->model.offset[i] = iterate->lengths[k] * unit - iterate->jumps[i];
        }
    }
}

static void set_slopes(const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    size_t d = chain->dimension, size = chain->count * d;
    double *restrict slope = iterate->model.slope;
    memcpy(iterate->subgradients + size - d, chain->exit.sum, d * sizeof *slope);
    for (size_t i = 0; i < d; i++)
        slope[i] = iterate->gradients[i] + chain->entry.sum[i] - iterate->subgradients[i];
    for (size_t i = d; i < size; i++)
        slope[i] = iterate->gradients[i] + iterate->subgradients[i - d] - iterate->subgradients[i];
}

/* The model's penalty, to first order, for an open jump after the step: pullᵀδ'. */
TVSEG_UNROLLED double modelled_penalty(size_t d, const struct tvseg_iterate *iterate, size_t k)
{
    const double *step = iterate->model.step;
    double penalty = 0;
    for (size_t i = k * d; i < (k + 1) * d; i++)
        penalty += iterate->subgradients[i] * (iterate->jumps[i] + (step[i + d] - step[i]));
    return penalty;
}

/* The share of the step at which a jump turns around.  Infinite if it doesn't, or if its state
 * allows it to. */
TVSEG_UNROLLED double turning_share(size_t d, const struct tvseg_iterate *iterate, size_t k)
{
    if (iterate->states[k] == TVSEG_JUMP_RAY)
        return modelled_penalty(d, iterate, k) > 0 ? INFINITY : 0;
    if (iterate->states[k] != TVSEG_JUMP_OPEN)
        return INFINITY;
    const double *theta = iterate->chain->theta + k * d;
    double lambda = tvseg_chain_lambda(iterate->chain, k), after = modelled_penalty(d, iterate, k);
    double before = lambda * iterate->lengths[k], negligible = lambda * NEGLIGIBLE_JUMP;
    bool stays = after > 0 && after * after > negligible * negligible * tvseg_dot(d, theta, theta);
    return stays ? INFINITY : before / (before + fabs(after));
}

/* Returns whether it reopened a closed jump.  `moved` is what the step adds to g there. */
TVSEG_UNROLLED bool reopen(size_t d, const struct tvseg_iterate *iterate, size_t k,
                           const double *moved, const struct round *round)
{
    double *sum = iterate->multiplier + d;
    for (size_t i = 0; i < d; i++)
        sum[i] = iterate->sums[k * d + i] + moved[i];
    if (!(tvseg_norm(d, sum) > tvseg_chain_lambda(iterate->chain, k) + round->slack))
        return false;
    if (round->rule != TVSEG_RULE_GREEDY && iterate->lengths[k] > 0)
        open_jump(d, iterate, k,
                  round->rule == TVSEG_RULE_MAJORISE ? TVSEG_JUMP_MAJORISED : TVSEG_JUMP_KEPT_OPEN,
                  iterate->jumps + k * d);
    else if (round->opens_rays)
        open_jump(d, iterate, k, TVSEG_JUMP_RAY, sum);
    return iterate->states[k] != TVSEG_JUMP_CLOSED;
}

/* Returns whether any jump changed. */
TVSEG_UNROLLED bool revise_active_set(size_t d, const struct tvseg_iterate *iterate,
                                      const struct round *round)
{
    size_t jumps = iterate->chain->count - 1;
    double *moved = iterate->multiplier, first = 1;
    for (size_t k = 0; k < jumps; k++) {
        iterate->turns[k] = turning_share(d, iterate, k);
        first = iterate->turns[k] < first ? iterate->turns[k] : first;
    }
    double latest = round->rule == TVSEG_RULE_GREEDY ? 1 : TURNING_SPAN * first;
    bool revised = false;
    memset(moved, 0, d * sizeof *moved);
    for (size_t k = 0; k < jumps; k++) {
        tvseg_add_scaled(d, 1, iterate->model.change + k * d, moved);
        if (iterate->states[k] == TVSEG_JUMP_CLOSED) {
            revised |= reopen(d, iterate, k, moved, round);
        } else if (iterate->turns[k] <= latest) {
            close_jump(d, iterate, k);
            revised = true;
        }
    }
    return revised;
}

bool tvseg_active_set_solve(struct tvseg_iterate *iterate, enum tvseg_rule rule, double slack)
{
    size_t d = iterate->chain->dimension;
    size_t greedy_rounds = iterate->curvature.iterative ? ITERATIVE_GREEDY_ROUNDS : GREEDY_ROUNDS;
    size_t open_rounds = rule == TVSEG_RULE_GREEDY ? greedy_rounds : MONOTONE_ROUNDS;
    TVSEG_UNROLL(start_active_set, d, iterate);
    if (rule == TVSEG_RULE_GREEDY && d > 1 && iterate->residual < iterate->chain->problem->lambda)
        TVSEG_UNROLL(realign_strays, d, iterate);
    for (size_t count = 0; !iterate->abandoned; count++) {
        iterate->budget -= (double)iterate->chain->count;
        set_slopes(iterate);
        iterate->model.revised = count > 0;
        if (!tvseg_curvature_minimise(&iterate->curvature, &iterate->model))
            return false;
        struct round round = {rule, slack, count < open_rounds};
        if (!TVSEG_UNROLL(revise_active_set, d, iterate, &round))
            return true;
        iterate->abandoned =
            (iterate->avoids_cascades && count == CASCADE_ROUNDS) || iterate->budget < 0;
    }
    return false;
}

TVSEG_UNROLLED double predicted(size_t d, const struct tvseg_iterate *iterate)
{
    double change = 0;
    for (size_t k = 0; k + 1 < iterate->chain->count; k++) {
        bool closed = iterate->states[k] == TVSEG_JUMP_CLOSED;
        change += (closed ? 0 : modelled_penalty(d, iterate, k)) -
                  tvseg_chain_lambda(iterate->chain, k) * iterate->lengths[k];
    }
    return change;
}

double tvseg_active_set_penalty_change(const struct tvseg_iterate *iterate)
{
    return TVSEG_UNROLL(predicted, iterate->chain->dimension, iterate);
}
