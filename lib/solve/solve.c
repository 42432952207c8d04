#include "solve/solve.h"

#include <stdlib.h>

#include "base/memory.h"
#include "solve/newton.h"
#include "solve/reweight.h"

static bool solve_once(const struct tvseg_problem *problem,
                       const struct tvseg_solve_settings *settings, struct tvseg_solution *solution,
                       struct tvseg_solve_report *report, struct tvseg_error *error)
{
    if (problem->order > 0 || problem->trace_norm > 0 || problem->tie_count > 0)
        return TVSEG_MISUSE(error, "--order, --trace-norm and --tie need --solver admm");
    return tvseg_newton(problem, settings, solution, report, error);
}

/* The report is the last round's, but for the iterations, which add up. */
static bool reweight(const struct tvseg_problem *problem,
                     const struct tvseg_solve_settings *settings, struct tvseg_solution *solution,
                     struct tvseg_solve_report *report, struct tvseg_error *error)
{
    double epsilon = tvseg_median_jump(problem, solution);
    double *weights = tvseg_alloc(problem->design->rows, sizeof *weights);
    struct tvseg_problem weighted = *problem;
    weighted.jump_weight = weights;
    bool solved = true;
    for (size_t round = 0; round < settings->reweight && epsilon > 0 && solved; round++) {
        size_t iterations = report->iterations;
        tvseg_reweight(problem, solution, epsilon, weights);
        solved = solve_once(&weighted, settings, solution, report, error);
        report->iterations += iterations;
    }
    free(weights);
    return solved;
}

bool tvseg_solve(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                 struct tvseg_solution *solution, struct tvseg_solve_report *report,
                 struct tvseg_error *error)
{
    return solve_once(problem, settings, solution, report, error) &&
           (settings->reweight == 0 || reweight(problem, settings, solution, report, error));
}

void tvseg_solution_free(struct tvseg_solution *solution)
{
    free(solution->partition.ends);
    free(solution->theta);
    *solution = (struct tvseg_solution){0};
}
