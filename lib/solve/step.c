#include "solve/step.h"

#include <float.h>
#include <string.h>

#include "numeric/unroll.h"
#include "numeric/vector.h"
#include "solve/joints.h"

/* Armijo's rule: the share of its promise that a step must keep. */
static const double KEPT_PROMISE = 0.01;

/* A bold step that must be cut further is a sign of a wrong model, and a careful one of too
 * little damping. */
static const double LEAST_BOLD_SHARE = 0.2, LEAST_CAREFUL_SHARE = 1e-4;

/* Damping moves by this factor, and beyond the most, a step is lost in rounding. */
static const double DAMPING_FACTOR = 10, MOST_DAMPING = 1e6;

/* The bold tactic is tried again this often while damping rises where the model failed. */
enum { BOLD_RETRIES = 3 };

/* Rises that take damping from nothing to the most. */
enum { MOST_ATTEMPTS = 12 };

/* The roundings in a loss, relative to its largest term. */
static const double LOSS_ROUNDING = 16 * DBL_EPSILON;

/* A point on the line of a step. */
struct move {
    double share;  /* of the step; 0 if none will do */
    double change; /* in the objective */
};

struct valuation {
    const struct tvseg_chain *chain;
    const double *theta;
    double *losses;
};

static void take_loss(void *context, const struct tvseg_block *block, size_t k)
{
    const struct valuation *valuation = context;
    const struct tvseg_chain *chain = valuation->chain;
    valuation->losses[k] =
        chain->problem->family->loss(block, valuation->theta + k * chain->dimension);
}

static void take_losses(const struct tvseg_chain *chain, const double *theta, double *losses)
{
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_loss,
                         &(struct valuation){chain, theta, losses});
}

/* How far rounding can move the objective.  A loss is a difference of terms the size of H_ii θ_i².
 */
TVSEG_UNROLLED double objective_noise(size_t d, const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    const double *diagonal = stepper->curvature.diagonal.values;
    double size = 0;
    for (size_t k = 0; k < chain->count; k++) {
        double price = k > 0 ? tvseg_chain_price(chain, k - 1) : 0, own = fabs(stepper->losses[k]);
        for (size_t i = k * d; i < (k + 1) * d; i++)
            own += fabs(chain->theta[i]) * (price + diagonal[i] * fabs(chain->theta[i]));
        size += own;
    }
    return LOSS_ROUNDING * size;
}

/* The ends' terms change by share × slope + share² × bend. */
static double slope_at_ends(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    const double *first = stepper->model.step, *last = first + (chain->count - 1) * d;
    return tvseg_dot(d, chain->entry.sum, first) - tvseg_dot(d, chain->exit.sum, last);
}

static double bend_at_ends(const struct tvseg_stepper *stepper)
{
    const struct tvseg_chain *chain = stepper->chain;
    size_t d = chain->dimension;
    const double *first = stepper->model.step, *last = first + (chain->count - 1) * d;
    return (chain->entry.stiffness * tvseg_dot(d, first, first) +
            chain->exit.stiffness * tvseg_dot(d, last, last)) /
           2;
}

/* Sets the trial θ, where a jump that closes is exactly 0, and returns the penalty's change. */
TVSEG_UNROLLED double place_trial(size_t d, const struct tvseg_stepper *stepper, double share)
{
    const struct tvseg_chain *chain = stepper->chain;
    double *trial = stepper->trial, change = 0;
    for (size_t i = 0; i < chain->count * d; i++)
        trial[i] = chain->theta[i] + share * stepper->model.step[i];
    for (size_t k = 0; k + 1 < chain->count; k++, trial += d) {
        if (stepper->joints[k] == TVSEG_JOINT_CLOSED && (share == 1 || stepper->lengths[k] == 0))
            memcpy(trial + d, trial, d * sizeof *trial);
        change += tvseg_chain_price(chain, k) *
                  (tvseg_distance(d, trial, trial + d) - stepper->lengths[k]);
    }
    return change;
}

static struct move try_share(const struct tvseg_stepper *stepper, double share)
{
    const struct tvseg_chain *chain = stepper->chain;
    double change = share * (slope_at_ends(stepper) + share * bend_at_ends(stepper)) +
                    TVSEG_UNROLL(place_trial, chain->dimension, stepper, share);
    take_losses(chain, stepper->trial, stepper->trial_losses);
    for (size_t k = 0; k < chain->count; k++)
        change += stepper->trial_losses[k] - stepper->losses[k];
    return (struct move){share, change};
}

/* Cuts the step from `move`, which has been tried, until it descends enough. */
static struct move search_line(const struct tvseg_stepper *stepper, struct move move, double least,
                               double noise)
{
    size_t size = stepper->chain->count * stepper->chain->dimension;
    double promise = slope_at_ends(stepper) + tvseg_joints_promise(stepper) +
                     tvseg_dot(size, stepper->gradients, stepper->model.step);
    if (!(promise <= noise))
        return (struct move){0};
    while (!(move.change <= KEPT_PROMISE * move.share * promise + noise)) {
        if (move.share / 2 < least)
            return (struct move){0};
        move = try_share(stepper, move.share / 2);
    }
    return move;
}

/* From nothing, the root gets to where damping tells in a few rises. */
static double raised(double damping)
{
    return fmin(fmax(DAMPING_FACTOR * damping, sqrt(damping + TVSEG_LEAST_DAMPING)), MOST_DAMPING);
}

/* After a trial of the whole step: damps the segments whose loss curved over twice as much as the
 * model, as it does when a row leaves Huber's tail, and frees those that kept close to it.
 * Returns whether it damped any. */
TVSEG_UNROLLED bool adapt_damping(size_t d, const struct tvseg_stepper *stepper, double noise)
{
    bool damped = false;
    for (size_t k = 0; k < stepper->chain->count; k++) {
        const double *step = stepper->model.step + k * d;
        double *damping = &stepper->chain->memos[k].damping;
        double bend = tvseg_dot(d, step, stepper->model.change + k * d) / 2;
        double excess = stepper->trial_losses[k] - stepper->losses[k] -
                        tvseg_dot(d, step, stepper->gradients + k * d) - bend;
        if (excess <= bend / 4 + noise) {
            *damping = *damping > TVSEG_LEAST_DAMPING ? *damping / DAMPING_FACTOR : 0;
        } else if (!(excess <= bend + noise)) {
            *damping = raised(*damping);
            damped = true;
        }
    }
    return damped;
}

static struct move move_boldly(struct tvseg_stepper *stepper, double slack, double noise)
{
    size_t d = stepper->chain->dimension;
    struct move move = {0};
    bool damped = true;
    for (size_t retries = 0; move.share == 0 && damped && retries <= BOLD_RETRIES; retries++) {
        if (retries > 0)
            tvseg_curvature_update(&stepper->curvature, stepper->chain);
        if (!tvseg_joints_solve(stepper, TVSEG_TACTIC_BOLD, slack))
            break;
        move = try_share(stepper, 1);
        damped = TVSEG_UNROLL(adapt_damping, d, stepper, noise);
        move = search_line(stepper, move, LEAST_BOLD_SHARE, noise);
    }
    return move;
}

static void swap(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

/* The better of the careful tactics' moves.  Where rounding can't tell, Newton's own is. */
static struct move move_carefully(struct tvseg_stepper *stepper, double slack, double noise)
{
    struct move best = {0};
    for (enum tvseg_tactic tactic = TVSEG_TACTIC_BOUND; tactic <= TVSEG_TACTIC_PLAIN; tactic++) {
        if (!tvseg_joints_solve(stepper, tactic, slack))
            continue;
        struct move move = search_line(stepper, try_share(stepper, 1), LEAST_CAREFUL_SHARE, noise);
        if (move.share > 0 && (best.share == 0 || move.change <= best.change + noise)) {
            best = move;
            swap(&stepper->trial, &stepper->best);
        }
    }
    if (best.share > 0) {
        swap(&stepper->trial, &stepper->best);
        take_losses(stepper->chain, stepper->trial, stepper->trial_losses);
    }
    return best;
}

static void damp_all(const struct tvseg_chain *chain)
{
    for (size_t k = 0; k < chain->count; k++)
        chain->memos[k].damping = raised(chain->memos[k].damping);
}

/* Leaves the move's θ and losses as the trial's, and sets the noise. */
static struct move find_move(struct tvseg_stepper *stepper, double slack, bool bold, double *noise)
{
    struct move move = {0};
    for (size_t attempt = 0; move.share == 0 && attempt < MOST_ATTEMPTS && !stepper->tangled;
         attempt++) {
        if (attempt > 0)
            damp_all(stepper->chain);
        tvseg_curvature_update(&stepper->curvature, stepper->chain);
        *noise = TVSEG_UNROLL(objective_noise, stepper->chain->dimension, stepper);
        if (bold)
            move = move_boldly(stepper, slack, *noise);
        if (move.share == 0)
            move = move_carefully(stepper, slack, *noise);
    }
    return move;
}

/* Inside a segment g moves by what it does at the start and a part of the segment's own change. */
TVSEG_UNROLLED void wear_clearances(size_t d, const struct tvseg_stepper *stepper)
{
    double *moved = stepper->multiplier;
    memset(moved, 0, d * sizeof *moved);
    for (size_t k = 0; k < stepper->chain->count; k++) {
        const double *change = stepper->model.change + k * d;
        double *clearance = &stepper->chain->memos[k].clearance;
        if (*clearance > 0)
            *clearance -= tvseg_norm(d, moved) + tvseg_norm(d, change);
        tvseg_add_scaled(d, 1, change, moved);
    }
}

enum tvseg_progress tvseg_step(struct tvseg_stepper *stepper, double slack, bool bold)
{
    struct tvseg_chain *chain = stepper->chain;
    size_t count = chain->count;
    if (stepper->known_losses != count)
        take_losses(chain, chain->theta, stepper->losses);
    double noise = 0;
    struct move move = find_move(stepper, slack, bold, &noise);
    if (move.share > 0) {
        memcpy(chain->theta, stepper->trial, count * chain->dimension * sizeof(double));
        TVSEG_UNROLL(wear_clearances, chain->dimension, stepper);
        swap(&stepper->losses, &stepper->trial_losses);
    }
    tvseg_chain_merge(chain);
    stepper->known_losses = chain->count == count ? count : 0;
    if (move.share == 0)
        return TVSEG_PROGRESS_NONE;
    return move.change < -noise ? TVSEG_PROGRESS_MADE : TVSEG_PROGRESS_UNSEEN;
}
