#include "solve/plain.h"

#include "solve/bounded.h"
#include "solve/dual.h"
#include "solve/newton.h"
#include "solve/solution.h"
#include "solve/trend.h"

static bool has_primal_solver(const struct tvseg_problem *problem)
{
    return problem->order == 0 || tvseg_trend_is_affordable(problem);
}

bool tvseg_plain_is_affordable(const struct tvseg_problem *problem)
{
    return has_primal_solver(problem) || tvseg_dual_suits(problem);
}

static bool solve_primal(const struct tvseg_problem *problem,
                         const struct tvseg_solve_settings *settings, struct tvseg_spline *spline,
                         struct tvseg_solution *solution, struct tvseg_solve_report *report,
                         struct tvseg_error *error)
{
    if (problem->order == 0)
        return tvseg_newton(problem, settings, solution, report, error);
    if (!tvseg_check_bounded(problem, error))
        return false;
    if (!spline->problem)
        tvseg_spline_create(spline, problem);
    tvseg_trend_solve(spline, settings, report);
    tvseg_trend_export(spline, solution);
    tvseg_solution_keep_in_domain(problem, solution);
    return true;
}

bool tvseg_solve_plain(const struct tvseg_problem *problem,
                       const struct tvseg_solve_settings *settings, struct tvseg_spline *spline,
                       struct tvseg_solution *solution, struct tvseg_solve_report *report,
                       struct tvseg_error *error)
{
    bool suspect = problem->order == 0 && problem->lambda < TVSEG_SUSPECT_LAMBDA;
    if (spline->problem || suspect || !tvseg_dual_suits(problem))
        return solve_primal(problem, settings, spline, solution, report, error);
    tvseg_dual(problem, settings, solution, report);
    size_t spent = report->iterations;
    if (tvseg_is_accurate(report) || !has_primal_solver(problem) ||
        (spent > 0 && spent == settings->max_iterations))
        return true;
    struct tvseg_solve_settings rest = *settings;
    rest.max_iterations -= settings->max_iterations > 0 ? spent : 0;
    bool solved = solve_primal(problem, &rest, spline, solution, report, error);
    report->iterations += spent;
    return solved;
}

double tvseg_plain_lambda_max(const struct tvseg_problem *problem)
{
    if (tvseg_dual_suits(problem))
        return tvseg_dual_lambda_max(problem);
    return problem->order > 0 ? tvseg_trend_lambda_max(problem) : tvseg_newton_lambda_max(problem);
}
