#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "solve/admm.h"
#include "solve/bounded.h"
#include "solve/plain.h"
#include "solve/reweight.h"
#include "solve/rows.h"

/* Rows of many classes pull every which way, so that a modest λ cuts between nearly all of them;
 * beyond this many parameters that takes hours. */
enum { MOST_CLASS_PARAMETERS = 1024 };

/* The option for a penalty that only ADMM covers, or NULL if the problem has none. */
static const char *further_penalty(const struct tvseg_problem *problem)
{
    return problem->trace_norm > 0 ? "--trace-norm" : problem->tie_count > 0 ? "--tie" : NULL;
}

bool tvseg_check_solver(const struct tvseg_problem *problem, enum tvseg_solver solver,
                        struct tvseg_error *error)
{
    return solver != TVSEG_SOLVER_NEWTON || !further_penalty(problem) ||
           TVSEG_MISUSE(error, "%s needs --solver admm", further_penalty(problem));
}

static bool check_size(const struct tvseg_problem *problem, bool by_admm, struct tvseg_error *error)
{
    size_t rows = problem->design->rows, d = problem->family->dimension(problem->design);
    if (problem->design->classes > 0 && d > MOST_CLASS_PARAMETERS)
        return TVSEG_FAIL(error,
                          "%zu classes make %zu parameters, and the convex problem takes at most "
                          "%d; pool the rare classes, or leave out -l",
                          problem->design->classes, d, MOST_CLASS_PARAMETERS);
    const char *cause = NULL;
    if (!tvseg_plain_is_affordable(problem))
        cause = "--order";
    else if (by_admm &&
             (double)rows * (double)d * (double)tvseg_admm_copies(problem) > TVSEG_MOST_DOUBLES)
        cause = further_penalty(problem) ? further_penalty(problem) : "--solver admm";
    return !cause || TVSEG_FAIL(error,
                                "%zu rows of %zu parameters are too many for %s; use fewer "
                                "columns, lags or classes, or cut the series up",
                                rows, d, cause);
}

static bool solve_once(const struct tvseg_problem *problem,
                       const struct tvseg_solve_settings *settings, struct tvseg_solution *solution,
                       struct tvseg_solve_report *report, struct tvseg_error *error)
{
    bool by_admm = settings->solver == TVSEG_SOLVER_ADMM || further_penalty(problem);
    if (!check_size(problem, by_admm, error))
        return false;
    if (!by_admm) {
        struct tvseg_spline spline = {0};
        bool solved = tvseg_solve_plain(problem, settings, &spline, solution, report, error);
        tvseg_spline_free(&spline);
        return solved;
    }
    if (!tvseg_check_bounded(problem, error))
        return false;
    if (solution->partition.count == 0)
        tvseg_solution_start(problem, solution);
    tvseg_admm(problem, settings, solution, report);
    tvseg_solution_keep_in_domain(problem, solution);
    return true;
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
    for (size_t round = 0; round < settings->reweight && epsilon > 0 && solved && report->converged;
         round++) {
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
    struct tvseg_problem posed = *problem;
    /* With no penalty on them, differences of every order are alike. */
    if (posed.lambda == 0)
        posed.order = 0;
    return tvseg_check_solver(problem, settings->solver, error) &&
           solve_once(&posed, settings, solution, report, error) &&
           (settings->reweight == 0 || reweight(&posed, settings, solution, report, error));
}

double tvseg_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_error unused;
    if (further_penalty(problem) || !check_size(problem, false, &unused))
        return NAN;
    return tvseg_plain_lambda_max(problem);
}
