#include "solve/settle.h"

#include <math.h>
#include <stdlib.h>

#include "solve/certificate.h"
#include "solve/scan.h"
#include "solve/step.h"

/* Steps bring the residual to this share of the last scan's worst excess before the next scan.
 * Finer work would be undone by that scan's splits; coarser work would blur them. */
static const double SHARE_BEFORE_SCAN = 0.1;

/* After a scan that finds nothing they go further, but a small excess may still be hiding. */
static const double SHARE_AFTER_CLEAN_SCAN = 1e-3;

/* The last steps aim at this share of the limit, so that what a scan then finds above the limit is
 * no trace of the residual. */
static const double FINAL_SHARE = 0.25;

/* Steps, or scans, in a row that neither lower the objective nor halve the violation. */
enum { PATIENCE = 4 };

struct run {
    const struct tvseg_settle_limits *limits;
    struct tvseg_stepper stepper;
    struct tvseg_splits splits;
    size_t steps;
    bool descended; /* since the last scan */
};

/* Tells progress from rounding's drift. */
struct watch {
    double best;
    size_t idle;
};

static bool is_moving(struct watch *watch, bool descended, double violation)
{
    watch->idle = descended || violation < watch->best / 2 ? 0 : watch->idle + 1;
    watch->best = fmin(watch->best, violation);
    return watch->idle < PATIENCE;
}

/* Steps until the residual is within `goal` or stops falling; false if the steps run out first.
 * New splits get a step whatever the residual, to open them or merge them again.  While steps do no
 * good, bold and careful ones take turns. */
static bool descend(struct run *run, double goal)
{
    struct tvseg_stepper *stepper = &run->stepper;
    struct watch watch = {.best = INFINITY};
    run->descended = false;
    tvseg_stepper_measure(stepper);
    for (bool split = run->splits.count > 0; split || !(stepper->residual <= goal); split = false) {
        if (run->steps == run->limits->steps)
            return false;
        run->steps++;
        stepper->impatient = run->limits->impatient && stepper->chain->count > TVSEG_CROWD;
        enum tvseg_progress progress =
            tvseg_step(stepper, run->limits->violation / 2, watch.idle % 2 == 0);
        tvseg_stepper_measure(stepper);
        run->descended |= progress == TVSEG_PROGRESS_MADE;
        if (progress == TVSEG_PROGRESS_NONE ||
            !is_moving(&watch, progress == TVSEG_PROGRESS_MADE, stepper->residual))
            break;
    }
    return true;
}

/* How far rounding can move g. */
static double rounding_of_sums(struct run *run)
{
    const struct tvseg_chain *chain = run->stepper.chain;
    tvseg_curvature_update(&run->stepper.curvature, chain);
    double size = 0;
    for (size_t i = 0; i < chain->count * chain->dimension; i++)
        size += run->stepper.curvature.diagonal.values[i] * fabs(chain->theta[i]) +
                fabs(run->stepper.gradients[i]);
    return TVSEG_GRADIENT_ROUNDING * size;
}

static enum tvseg_ending alternate(struct run *run)
{
    struct tvseg_chain *chain = run->stepper.chain;
    struct watch watch = {.best = INFINITY};
    double aim = run->limits->violation;
    double goal = fmax(FINAL_SHARE * aim, SHARE_BEFORE_SCAN * chain->problem->lambda);
    for (;;) {
        if (!descend(run, goal))
            return TVSEG_ENDING_TIRED;
        double residual = run->stepper.residual;
        if (run->stepper.tangled && run->stepper.budget < 0)
            return TVSEG_ENDING_COSTLY;
        if (!isfinite(residual) || run->stepper.tangled)
            return TVSEG_ENDING_STALLED;
        if (chain->count > run->limits->segments)
            return TVSEG_ENDING_CROWDED;
        if (!run->descended && run->steps > 0)
            aim = fmax(run->limits->violation, rounding_of_sums(run));
        tvseg_scan(chain, run->stepper.sums, fmax(aim, residual), residual <= aim, &run->splits);
        if (residual <= aim && run->splits.count == 0)
            return TVSEG_ENDING_SETTLED;
        if (!is_moving(&watch, run->descended, fmax(residual, run->splits.worst)))
            return TVSEG_ENDING_STALLED;
        goal = run->splits.count > 0 ? SHARE_BEFORE_SCAN * run->splits.worst
                                     : SHARE_AFTER_CLEAN_SCAN * residual;
        goal = fmax(goal, FINAL_SHARE * aim);
        tvseg_chain_split(chain, run->splits.rows, run->splits.count);
    }
}

struct tvseg_settling tvseg_settle(struct tvseg_chain *chain,
                                   const struct tvseg_settle_limits *limits)
{
    double rows = (double)(chain->bounds[chain->count] - chain->bounds[0]);
    struct run run = {.limits = limits,
                      .stepper = {.chain = chain, .budget = limits->effort * rows}};
    struct tvseg_settling settling = {.ending = alternate(&run)};
    settling.steps = run.steps;
    settling.violation = fmax(run.stepper.residual, run.splits.worst);
    tvseg_chain_merge(chain);
    tvseg_stepper_free(&run.stepper);
    free(run.splits.rows);
    return settling;
}
