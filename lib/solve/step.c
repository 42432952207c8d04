#include "solve/step.h"

#include <float.h>
#include <string.h>

#include "numeric/unroll.h"
#include "numeric/vector.h"
#include "solve/active_set.h"

/* Armijo's rule: the share of its predicted decrease that a step must keep. */
static const double SUFFICIENT_DECREASE = 0.01;

/* A greedy step that must be cut further is a sign of a wrong model, and a monotone one of too
 * little damping. */
static const double LEAST_GREEDY_SHARE = 0.2, LEAST_MONOTONE_SHARE = 1e-4;

/* Damping moves by this factor, and beyond the most, a step is lost in rounding. */
static const double DAMPING_FACTOR = 10, MOST_DAMPING = 1e6;

/* The greedy rule is tried again this often while damping rises where the model failed. */
enum { GREEDY_RETRIES = 3 };

/* Rises that take damping from nothing to the most. */
enum { MOST_ATTEMPTS = 12 };

/* The roundings in a loss, relative to its largest term. */
static const double LOSS_ROUNDING = 16 * DBL_EPSILON;

/* A point on the line of a step. */
struct move {
    double share;  /* of the step; 0 if none will do */
    double change; /* in the objective */
};

struct evaluation {
    const struct tvseg_chain *chain;
    const double *theta;
    double *losses;
};

static void take_loss(void *context, const struct tvseg_block *block, size_t k)
{
    const struct evaluation *evaluation = context;
    const struct tvseg_chain *chain = evaluation->chain;
    evaluation->losses[k] =
        chain->problem->family->loss(block, evaluation->theta + k * chain->dimension);
}

static void take_losses(const struct tvseg_chain *chain, const double *theta, double *losses)
{
    tvseg_chain_for_each(chain, chain->stats_size == 0, take_loss,
                         &(struct evaluation){chain, theta, losses});
}

/* How far rounding can move the objective.  A loss is a difference of terms the size of H_ii θ_i².
 */
TVSEG_UNROLLED double objective_noise(size_t d, const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    const double *diagonal = iterate->curvature.diagonal.values;
    double size = 0;
    for (size_t k = 0; k < chain->count; k++) {
        double lambda = k > 0 ? tvseg_chain_lambda(chain, k - 1) : 0,
               own = fabs(iterate->losses[k]);
        for (size_t i = k * d; i < (k + 1) * d; i++)
            own += fabs(chain->theta[i]) * (lambda + diagonal[i] * fabs(chain->theta[i]));
        size += own;
    }
    return LOSS_ROUNDING * size;
}

/* The ends' terms change by share × slope + share² × bend. */
static double slope_at_ends(const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    size_t d = chain->dimension;
    const double *first = iterate->model.step, *last = first + (chain->count - 1) * d;
    return tvseg_dot(d, chain->entry.sum, first) - tvseg_dot(d, chain->exit.sum, last);
}

static double bend_at_ends(const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    size_t d = chain->dimension;
    const double *first = iterate->model.step, *last = first + (chain->count - 1) * d;
    return (chain->entry.stiffness * tvseg_dot(d, first, first) +
            chain->exit.stiffness * tvseg_dot(d, last, last)) /
           2;
}

/* Sets the trial θ, where a jump that closes is exactly 0, and returns the penalty's change. */
TVSEG_UNROLLED double place_trial(size_t d, const struct tvseg_iterate *iterate, double share)
{
    const struct tvseg_chain *chain = iterate->chain;
    double *trial = iterate->trial, change = 0;
    for (size_t i = 0; i < chain->count * d; i++)
        trial[i] = chain->theta[i] + share * iterate->model.step[i];
    for (size_t k = 0; k + 1 < chain->count; k++, trial += d) {
        if (iterate->states[k] == TVSEG_JUMP_CLOSED && (share == 1 || iterate->lengths[k] == 0))
            memcpy(trial + d, trial, d * sizeof *trial);
        change += tvseg_chain_lambda(chain, k) *
                  (tvseg_distance(d, trial, trial + d) - iterate->lengths[k]);
    }
    return change;
}

static struct move try_share(const struct tvseg_iterate *iterate, double share)
{
    const struct tvseg_chain *chain = iterate->chain;
    double change = share * (slope_at_ends(iterate) + share * bend_at_ends(iterate)) +
                    TVSEG_UNROLL(place_trial, chain->dimension, iterate, share);
    take_losses(chain, iterate->trial, iterate->trial_losses);
    for (size_t k = 0; k < chain->count; k++)
        change += iterate->trial_losses[k] - iterate->losses[k];
    return (struct move){share, change};
}

/* Cuts the step from `move`, which has been tried, until it descends enough. */
static struct move search_line(const struct tvseg_iterate *iterate, struct move move, double least,
                               double noise)
{
    size_t size = iterate->chain->count * iterate->chain->dimension;
    double predicted = slope_at_ends(iterate) + tvseg_active_set_penalty_change(iterate) +
                       tvseg_dot(size, iterate->gradients, iterate->model.step);
    if (!(predicted <= noise))
        return (struct move){0};
    while (!(move.change <= SUFFICIENT_DECREASE * move.share * predicted + noise)) {
        if (move.share / 2 < least)
            return (struct move){0};
        move = try_share(iterate, move.share / 2);
    }
    return move;
}

/* The square root takes damping from 0 to a size that matters in a few rises. */
static double raised(double damping)
{
    return fmin(fmax(DAMPING_FACTOR * damping, sqrt(damping + TVSEG_LEAST_DAMPING)), MOST_DAMPING);
}

/* After a trial of the whole step: damps the segments whose loss curved over twice as much as the
 * model, as it does when a row leaves Huber's tail, and frees those that kept close to it.
 * Returns whether it damped any. */
TVSEG_UNROLLED bool adapt_damping(size_t d, const struct tvseg_iterate *iterate, double noise)
{
    bool damped = false;
    for (size_t k = 0; k < iterate->chain->count; k++) {
        const double *step = iterate->model.step + k * d;
        double *damping = &iterate->chain->states[k].damping;
        double bend = tvseg_dot(d, step, iterate->model.change + k * d) / 2;
        double excess = iterate->trial_losses[k] - iterate->losses[k] -
                        tvseg_dot(d, step, iterate->gradients + k * d) - bend;
        if (excess <= bend / 4 + noise) {
            *damping = *damping > TVSEG_LEAST_DAMPING ? *damping / DAMPING_FACTOR : 0;
        } else if (!(excess <= bend + noise)) {
            *damping = raised(*damping);
            damped = true;
        }
    }
    return damped;
}

static struct move move_greedily(struct tvseg_iterate *iterate, double slack, double noise)
{
    size_t d = iterate->chain->dimension;
    struct move move = {0};
    bool damped = true;
    for (size_t retries = 0; move.share == 0 && damped && retries <= GREEDY_RETRIES; retries++) {
        if (retries > 0)
            tvseg_curvature_update(&iterate->curvature, iterate->chain);
        if (!tvseg_active_set_solve(iterate, TVSEG_RULE_GREEDY, slack))
            break;
        move = try_share(iterate, 1);
        damped = TVSEG_UNROLL(adapt_damping, d, iterate, noise);
        move = search_line(iterate, move, LEAST_GREEDY_SHARE, noise);
    }
    return move;
}

static void swap(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

/* The better of the monotone rules' moves.  If they differ only by rounding, the line search's is
 * taken, which is Newton's own step. */
static struct move move_monotonically(struct tvseg_iterate *iterate, double slack, double noise)
{
    struct move best = {0};
    for (enum tvseg_rule rule = TVSEG_RULE_MAJORISE; rule <= TVSEG_RULE_LINE_SEARCH; rule++) {
        if (!tvseg_active_set_solve(iterate, rule, slack))
            continue;
        struct move move = search_line(iterate, try_share(iterate, 1), LEAST_MONOTONE_SHARE, noise);
        if (move.share > 0 && (best.share == 0 || move.change <= best.change + noise)) {
            best = move;
            swap(&iterate->trial, &iterate->best);
        }
    }
    if (best.share > 0) {
        swap(&iterate->trial, &iterate->best);
        take_losses(iterate->chain, iterate->trial, iterate->trial_losses);
    }
    return best;
}

static void damp_all(const struct tvseg_chain *chain)
{
    for (size_t k = 0; k < chain->count; k++)
        chain->states[k].damping = raised(chain->states[k].damping);
}

/* Leaves the move's θ and losses as the trial's, and sets the noise. */
static struct move find_move(struct tvseg_iterate *iterate, double slack, bool greedy,
                             double *noise)
{
    struct move move = {0};
    for (size_t attempt = 0; move.share == 0 && attempt < MOST_ATTEMPTS && !iterate->abandoned;
         attempt++) {
        if (attempt > 0)
            damp_all(iterate->chain);
        tvseg_curvature_update(&iterate->curvature, iterate->chain);
        *noise = TVSEG_UNROLL(objective_noise, iterate->chain->dimension, iterate);
        if (greedy)
            move = move_greedily(iterate, slack, *noise);
        if (move.share == 0)
            move = move_monotonically(iterate, slack, *noise);
    }
    return move;
}

/* Inside a segment g moves by what it does at the start and a part of the segment's own change. */
TVSEG_UNROLLED void shrink_margins(size_t d, const struct tvseg_iterate *iterate)
{
    double *moved = iterate->multiplier;
    memset(moved, 0, d * sizeof *moved);
    for (size_t k = 0; k < iterate->chain->count; k++) {
        const double *change = iterate->model.change + k * d;
        double *margin = &iterate->chain->states[k].margin;
        if (*margin > 0)
            *margin -= tvseg_norm(d, moved) + tvseg_norm(d, change);
        tvseg_add_scaled(d, 1, change, moved);
    }
}

enum tvseg_progress tvseg_step(struct tvseg_iterate *iterate, double slack, bool greedy)
{
    struct tvseg_chain *chain = iterate->chain;
    size_t count = chain->count;
    if (iterate->known_losses != count)
        take_losses(chain, chain->theta, iterate->losses);
    double noise = 0;
    struct move move = find_move(iterate, slack, greedy, &noise);
    if (move.share > 0) {
        memcpy(chain->theta, iterate->trial, count * chain->dimension * sizeof(double));
        TVSEG_UNROLL(shrink_margins, chain->dimension, iterate);
        swap(&iterate->losses, &iterate->trial_losses);
    }
    tvseg_chain_merge(chain);
    iterate->known_losses = chain->count == count ? count : 0;
    if (move.share == 0)
        return TVSEG_PROGRESS_NONE;
    return move.change < -noise ? TVSEG_PROGRESS_MADE : TVSEG_PROGRESS_UNSEEN;
}
