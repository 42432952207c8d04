#include "solve/working_set.h"

#include <math.h>
#include <stdlib.h>

#include "solve/certificate.h"
#include "solve/scan.h"
#include "solve/step.h"

/* Steps bring the residual to this share of the last scan's worst excess before the next scan.
 * Finer work would be undone by that scan's splits; coarser work would blur them. */
static const double SHARE_BEFORE_SCAN = 0.1;

/* After a scan that finds nothing, steps bring the residual to this share of itself.  Another scan
 * follows, since the residual may have hidden a small excess. */
static const double SHARE_AFTER_CLEAN_SCAN = 1e-3;

/* With many parameters, a step on a segment costs as much as scanning this many rows. */
enum { ROWS_OF_A_STEP = 500 };

/* The last steps aim at this share of the limit, so that what a scan then finds above the limit is
 * no trace of the residual. */
static const double FINAL_SHARE = 0.25;

/* Steps, or scans, in a row that neither lower the objective nor halve the violation. */
enum { PATIENCE = 4 };

struct run {
    const struct tvseg_chain_limits *limits;
    struct tvseg_iterate iterate;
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
 * good, greedy and monotone ones take turns. */
static bool descend(struct run *run, double goal)
{
    struct tvseg_iterate *iterate = &run->iterate;
    struct watch watch = {.best = INFINITY};
    run->descended = false;
    tvseg_iterate_measure(iterate);
    for (bool split = run->splits.count > 0; split || !(iterate->residual <= goal); split = false) {
        if (run->steps == run->limits->steps)
            return false;
        run->steps++;
        tvseg_tell_step(iterate->chain->problem,
                        iterate->residual / iterate->chain->problem->lambda);
        iterate->avoids_cascades =
            run->limits->avoids_cascades && iterate->chain->count > TVSEG_SHORT_CHAIN;
        enum tvseg_progress progress =
            tvseg_step(iterate, run->limits->violation / 2, watch.idle % 2 == 0);
        tvseg_iterate_measure(iterate);
        run->descended |= progress == TVSEG_PROGRESS_MADE;
        if (progress == TVSEG_PROGRESS_NONE ||
            !is_moving(&watch, progress == TVSEG_PROGRESS_MADE, iterate->residual))
            break;
    }
    return true;
}

/* How far rounding can move g. */
static double rounding_of_sums(struct run *run)
{
    const struct tvseg_chain *chain = run->iterate.chain;
    tvseg_curvature_update(&run->iterate.curvature, chain);
    double size = 0;
    for (size_t i = 0; i < chain->count * chain->dimension; i++)
        size += run->iterate.curvature.diagonal.values[i] * fabs(chain->theta[i]) +
                fabs(run->iterate.gradients[i]);
    return TVSEG_GRADIENT_ROUNDING * size;
}

/* Whether a scan costs less than a step.  If so, a scan that finds nothing goes on to the segments
 * it skipped, and the next scan is not put off. */
static bool scans_are_cheap(const struct tvseg_iterate *iterate)
{
    const struct tvseg_chain *chain = iterate->chain;
    return iterate->curvature.iterative &&
           chain->bounds[chain->count] - chain->bounds[0] < ROWS_OF_A_STEP * chain->count;
}

static enum tvseg_stop alternate(struct run *run)
{
    struct tvseg_chain *chain = run->iterate.chain;
    struct watch watch = {.best = INFINITY};
    double aim = run->limits->violation;
    double goal = fmax(FINAL_SHARE * aim, SHARE_BEFORE_SCAN * chain->problem->lambda);
    for (;;) {
        if (!descend(run, goal))
            return TVSEG_STOP_STEP_LIMIT;
        double residual = run->iterate.residual;
        if (run->iterate.abandoned && run->iterate.budget < 0)
            return TVSEG_STOP_WORK_LIMIT;
        if (!isfinite(residual) || run->iterate.abandoned)
            return TVSEG_STOP_STALLED;
        if (chain->count > run->limits->segments)
            return TVSEG_STOP_SEGMENT_LIMIT;
        if (!run->descended && run->steps > 0)
            aim = fmax(run->limits->violation, rounding_of_sums(run));
        bool cheap = scans_are_cheap(&run->iterate);
        tvseg_scan(chain, run->iterate.sums, fmax(aim, residual), cheap || residual <= aim,
                   &run->splits);
        if (residual <= aim && run->splits.count == 0)
            return TVSEG_STOP_CONVERGED;
        if (!is_moving(&watch, run->descended, fmax(residual, run->splits.worst)))
            return TVSEG_STOP_STALLED;
        goal = run->splits.count > 0
                   ? SHARE_BEFORE_SCAN * run->splits.worst
                   : (cheap ? SHARE_BEFORE_SCAN : SHARE_AFTER_CLEAN_SCAN) * residual;
        goal = fmax(goal, FINAL_SHARE * aim);
        tvseg_chain_split(chain, run->splits.rows, run->splits.count);
    }
}

struct tvseg_chain_result tvseg_working_set_solve(struct tvseg_chain *chain,
                                                  const struct tvseg_chain_limits *limits)
{
    double rows = (double)(chain->bounds[chain->count] - chain->bounds[0]);
    struct run run = {.limits = limits, .iterate = {.chain = chain, .budget = limits->work * rows}};
    struct tvseg_chain_result result = {.stop = alternate(&run)};
    result.steps = run.steps;
    result.violation = fmax(run.iterate.residual, run.splits.worst);
    tvseg_chain_merge(chain);
    tvseg_iterate_free(&run.iterate);
    free(run.splits.rows);
    return result;
}
