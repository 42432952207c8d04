#include "solve/settle.h"

#include <math.h>
#include <stdlib.h>

#include "solve/scan.h"
#include "solve/step.h"

enum { PATIENCE = 4 };

struct run {
    const struct tvseg_settle_limits *limits;
    struct tvseg_stepper stepper;
    struct tvseg_splits splits;
    size_t steps;
    bool progressed;
};

static bool descend(struct run *run, double goal, bool must_step)
{
    struct tvseg_stepper *stepper = &run->stepper;
    tvseg_stepper_measure(stepper);
    double best = INFINITY;
    for (size_t idle = 0; (must_step || !(stepper->residual <= goal)) && idle < PATIENCE;
         must_step = false) {
        if (run->steps == run->limits->steps)
            return false;
        run->steps++;
        enum tvseg_progress progress = tvseg_step(stepper, run->limits->violation / 2);
        tvseg_stepper_measure(stepper);
        if (progress == TVSEG_PROGRESS_NONE)
            break;
        run->progressed |= progress == TVSEG_PROGRESS_MADE;
        idle = progress == TVSEG_PROGRESS_MADE || stepper->residual < best / 2 ? 0 : idle + 1;
        best = fmin(best, stepper->residual);
    }
    return true;
}

static enum tvseg_ending alternate(struct run *run)
{
    struct tvseg_chain *chain = run->stepper.chain;
    double aim = run->limits->violation, final_goal = aim / 4, best = INFINITY;
    double goal = fmax(final_goal, 0.01 * chain->problem->lambda);
    for (size_t idle = 0; idle < PATIENCE;) {
        run->progressed = false;
        if (!descend(run, goal, run->splits.count > 0))
            return TVSEG_ENDING_TIRED;
        if (chain->count > run->limits->segments)
            return TVSEG_ENDING_CROWDED;
        double residual = run->stepper.residual;
        tvseg_scan(chain, run->stepper.sums, fmax(aim, residual), &run->splits);
        double violation = fmax(residual, run->splits.worst);
        if (residual <= aim && run->splits.count == 0)
            return TVSEG_ENDING_SETTLED;
        idle = run->progressed || violation < best / 2 ? 0 : idle + 1;
        best = fmin(best, violation);
        goal = run->splits.count > 0
                   ? fmax(final_goal, 0.1 * fmin(run->splits.worst, chain->problem->lambda))
                   : final_goal;
        tvseg_chain_split(chain, run->splits.rows, run->splits.count);
    }
    return TVSEG_ENDING_STALLED;
}

struct tvseg_settling tvseg_settle(struct tvseg_chain *chain,
                                   const struct tvseg_settle_limits *limits)
{
    struct run run = {.limits = limits, .stepper = {.chain = chain}};
    struct tvseg_settling settling = {.ending = alternate(&run)};
    settling.steps = run.steps;
    settling.violation = fmax(run.stepper.residual, run.splits.worst);
    tvseg_chain_merge(chain);
    tvseg_stepper_free(&run.stepper);
    free(run.splits.rows);
    return settling;
}
