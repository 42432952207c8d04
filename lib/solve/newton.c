#include "solve/newton.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "numeric/order.h"
#include "solve/bounded.h"
#include "solve/certificate.h"
#include "solve/iterate.h"
#include "solve/solution.h"
#include "solve/trend.h"
#include "solve/windows.h"

/* Over ten times what the hardest of some thousands of random problems took. */
enum { DEFAULT_STEPS = 5000 };

/* A λ under TVSEG_SUSPECT_LAMBDA is raised to this share of λ_max, below which it would be lost in
 * the rounding of g. */
static const double LEAST_LAMBDA_SHARE = 1e-13;

/* Segments of so many rows cost more to scan than to step, and repairing interfaces would scan them
 * again.  They stay in one chain however many there are. */
enum { LONG_SEGMENT = 1000 };

/* Smoothing costs about as much as linear systems of this many segments for each row.  A working
 * set that has spent as much gives way to it. */
static const double SMOOTHING_WORK = 100;

/* With room for fewer segments, there is no point in starting. */
enum { LEAST_ROOM = 16 };

/* Enough to take out an estimate's pseudo-count, and to stop where the minimum is at infinity. */
enum { POLISHING_STEPS = 30 };

/* An estimate whose gradient is this small for each row needs no polishing. */
static const double POLISHED = 1e-10;

/* λ_max = max ‖g_t‖ at the whole series' minimum. */
double tvseg_newton_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_problem unpenalised = {.family = problem->family, .design = problem->design};
    struct tvseg_solution whole = {0};
    tvseg_solution_start(problem, &whole);
    struct tvseg_chain chain = tvseg_chain_create(&unpenalised, &whole, 0, 1);
    struct tvseg_chain_limits no_splits = {.violation = POLISHED * (double)problem->design->rows,
                                           .steps = POLISHING_STEPS,
                                           .segments = 0,
                                           .work = INFINITY};
    tvseg_working_set_solve(&chain, &no_splits);
    struct tvseg_block block = tvseg_chain_block(&chain, 0);
    double highest = tvseg_find_peak(&unpenalised, &block, chain.theta, 1, chain.entry.sum).excess;
    tvseg_chain_free(&chain);
    tvseg_solution_free(&whole);
    return fmax(highest, 0);
}

/* The segments that fit in half of the machine's memory. */
static size_t room_for_segments(const struct tvseg_problem *problem)
{
    size_t memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    return memory / 2 / tvseg_iterate_footprint(problem);
}

static bool refuse_size(const struct tvseg_problem *problem, size_t room, struct tvseg_error *error)
{
    return TVSEG_FAIL(error,
                      "memory holds only %zu segments of %zu parameters; use a larger lambda, %s",
                      room, problem->family->dimension(problem->design),
                      problem->family->spread == TVSEG_SPREAD_FULL ? "-m diagonal, or fewer columns"
                                                                   : "or fewer columns or classes");
}

/* g is constant over missing rows, so a jump among them is as good at their end.  A segment that
 * this empties lay on the line between its neighbours. */
static void join_gaps_to_earlier(const struct tvseg_problem *problem,
                                 struct tvseg_solution *solution)
{
    size_t d = problem->family->dimension(problem->design), kept = 0, start = 0;
    size_t rows = problem->design->rows, *ends = solution->partition.ends;
    for (size_t k = 0; k < solution->partition.count; k++) {
        size_t end = ends[k];
        if (end <= start)
            continue;
        while (end < rows && !tvseg_design_has_row(problem->design, end) &&
               (end + 1 == rows ||
                tvseg_jump_lambda(problem, end + 1) <= tvseg_jump_lambda(problem, end)))
            end++;
        if (kept < k)
            memcpy(solution->theta + kept * d, solution->theta + k * d, d * sizeof(double));
        start = ends[kept++] = end;
    }
    solution->partition.count = kept;
}

/* A solve, as it passes from stage to stage. */
struct attempt {
    const struct tvseg_problem *problem;
    struct tvseg_chain_limits limits; /* with the steps that are left */
    struct tvseg_solution *solution;
    struct tvseg_solve_report *report;
};

static void spend_steps(struct attempt *attempt, size_t steps)
{
    attempt->report->iterations += steps;
    attempt->limits.steps -= steps;
}

static void adopt(struct attempt *attempt, const struct tvseg_chain *chain, double violation)
{
    attempt->report->objective = tvseg_chain_objective(chain);
    attempt->report->kkt = violation / attempt->problem->lambda;
    tvseg_chain_export(chain, attempt->solution);
}

/* Solves the series as one chain.  The report is right only if it converges. */
static enum tvseg_stop solve_as_one_chain(struct attempt *attempt, size_t most_segments)
{
    size_t count = attempt->solution->partition.count;
    if (count > most_segments)
        return TVSEG_STOP_SEGMENT_LIMIT;
    struct tvseg_chain_limits limits = attempt->limits;
    limits.segments = most_segments;
    struct tvseg_chain chain = tvseg_chain_create(attempt->problem, attempt->solution, 0, count);
    struct tvseg_chain_result result = tvseg_working_set_solve(&chain, &limits);
    spend_steps(attempt, result.steps);
    adopt(attempt, &chain, result.violation);
    tvseg_chain_free(&chain);
    return result.stop;
}

/* One chain while the segments are few, then windows, and one chain again if they fall short. */
static enum tvseg_stop solve_from_start(struct attempt *attempt)
{
    const struct tvseg_problem *problem = attempt->problem;
    size_t room = attempt->limits.segments, steps = 0;
    size_t few = tvseg_more(TVSEG_SHORT_CHAIN, problem->design->rows / LONG_SEGMENT);
    enum tvseg_stop stop = solve_as_one_chain(attempt, tvseg_fewer(room, few));
    if (stop != TVSEG_STOP_SEGMENT_LIMIT || room < few)
        return stop;
    stop = tvseg_solve_in_windows(problem, &attempt->limits, attempt->solution, &steps);
    spend_steps(attempt, steps);
    if (stop != TVSEG_STOP_CONVERGED)
        return stop;
    tvseg_certify(problem, attempt->solution, attempt->report);
    if (attempt->report->kkt * problem->lambda <= attempt->limits.violation / TVSEG_AIMED_SHARE)
        return TVSEG_STOP_CONVERGED;
    return solve_as_one_chain(attempt, room);
}

/* A single chain from a single segment refines every scale in turn, and so has few jumps to close.
 * It is the way out where a warm start or a window has stalled. */
static enum tvseg_stop solve_from_one_segment(struct attempt *attempt)
{
    attempt->limits.avoids_cascades = false;
    tvseg_solution_start(attempt->problem, attempt->solution);
    return solve_as_one_chain(attempt, attempt->limits.segments);
}

/* Sums over segments round less than sums over rows, so a chain may improve on a solution that
 * rounding has stopped.  If it doesn't, the solution stays. */
static void polish(struct attempt *attempt)
{
    struct tvseg_chain chain = tvseg_chain_create(attempt->problem, attempt->solution, 0,
                                                  attempt->solution->partition.count);
    struct tvseg_chain_result result = tvseg_working_set_solve(&chain, &attempt->limits);
    spend_steps(attempt, result.steps);
    if (result.stop == TVSEG_STOP_CONVERGED &&
        result.violation < attempt->report->kkt * attempt->problem->lambda)
        adopt(attempt, &chain, result.violation);
    tvseg_chain_free(&chain);
}

/* Where the loss curves far more along some directions than along others, jumps turn at every
 * step, and closing them in turn takes quadratic time.  Trend filtering's smoothed penalty has no
 * jumps to close. */
static enum tvseg_stop solve_by_smoothing(struct attempt *attempt)
{
    const struct tvseg_problem *problem = attempt->problem;
    struct tvseg_solve_settings settings = {
        .tolerance = attempt->limits.violation / problem->lambda,
        .max_iterations = tvseg_fewer(attempt->limits.steps, TVSEG_TREND_STEPS)};
    struct tvseg_solve_report smoothing;
    tvseg_trend(problem, &settings, attempt->solution, &smoothing);
    tvseg_solution_keep_in_domain(problem, attempt->solution);
    spend_steps(attempt, smoothing.iterations);
    if (!smoothing.converged)
        return solve_as_one_chain(attempt, attempt->limits.segments);
    tvseg_certify(problem, attempt->solution, attempt->report);
    if (attempt->report->kkt > attempt->report->tolerance)
        polish(attempt);
    return TVSEG_STOP_CONVERGED;
}

static enum tvseg_stop solve_series(struct attempt *attempt)
{
    bool can_smooth = tvseg_trend_is_affordable(attempt->problem);
    attempt->limits.work = can_smooth ? SMOOTHING_WORK : INFINITY;
    enum tvseg_stop stop = solve_from_start(attempt);
    if (stop == TVSEG_STOP_STALLED)
        stop = solve_from_one_segment(attempt);
    if (stop >= TVSEG_STOP_STALLED && can_smooth && attempt->limits.steps > 0)
        stop = solve_by_smoothing(attempt);
    return stop;
}

static bool conclude(const struct attempt *attempt, enum tvseg_stop stop, struct tvseg_error *error)
{
    struct tvseg_solve_report *report = attempt->report;
    if (stop == TVSEG_STOP_SEGMENT_LIMIT)
        return refuse_size(attempt->problem, attempt->limits.segments, error);
    join_gaps_to_earlier(attempt->problem, attempt->solution);
    if (stop != TVSEG_STOP_CONVERGED)
        tvseg_certify(attempt->problem, attempt->solution, report);
    if (!isfinite(report->objective))
        return TVSEG_FAIL(
            error, "the objective overflows; leave out --no-standardize, or use smaller weights");
    report->converged = stop == TVSEG_STOP_CONVERGED || report->kkt <= report->tolerance;
    if (stop >= TVSEG_STOP_STALLED && !report->converged)
        return TVSEG_FAIL(error,
                          "rounding stops the solver at kkt %.2g: lambda is too small for the "
                          "data's scale; use a larger one, standardised data, and no column that "
                          "nearly copies another",
                          report->kkt);
    return true;
}

bool tvseg_newton(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                  struct tvseg_solution *solution, struct tvseg_solve_report *report,
                  struct tvseg_error *error)
{
    size_t room = room_for_segments(problem);
    bool cold = solution->partition.count == 0 || solution->per_row;
    if (room < LEAST_ROOM)
        return refuse_size(problem, room, error);
    if ((cold || problem->lambda == 0) && !tvseg_check_bounded(problem, error))
        return false;
    if (cold)
        tvseg_solution_start(problem, solution);
    struct tvseg_problem posed = *problem;
    if (problem->lambda < TVSEG_SUSPECT_LAMBDA) {
        double least = LEAST_LAMBDA_SHARE * tvseg_newton_lambda_max(problem);
        posed.lambda = fmax(problem->lambda, least > 0 ? least : TVSEG_SUSPECT_LAMBDA);
    }
    double tolerance = tvseg_newton_tolerance(settings);
    /* A huge λ must not excuse a rough θ: T is the scale of g in standardised data. */
    double scale = fmin(posed.lambda, (double)problem->design->rows);
    size_t steps = settings->max_iterations > 0 ? settings->max_iterations : DEFAULT_STEPS;
    struct attempt attempt = {&posed,
                              {.violation = TVSEG_AIMED_SHARE * tolerance * scale,
                               .steps = steps,
                               .segments = room,
                               .avoids_cascades = true},
                              solution,
                              report};
    *report = (struct tvseg_solve_report){.tolerance = tolerance};
    bool solved = conclude(&attempt, solve_series(&attempt), error);
    if (problem->lambda == 0)
        report->kkt = NAN;
    else if (posed.lambda != problem->lambda)
        tvseg_certify(problem, solution, report);
    return solved;
}
