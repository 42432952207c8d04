/* The way in to the convex solvers. */
#ifndef TVSEG_SOLVE_SOLVE_H
#define TVSEG_SOLVE_SOLVE_H

#include "base/error.h"
#include "solve/solution.h"

/* Fails if that solver doesn't cover the problem's penalties.  It reads neither data nor ties. */
bool tvseg_check_solver(const struct tvseg_problem *problem, enum tvseg_solver solver,
                        struct tvseg_error *error);

/* Solves by the chosen solver, then reweights.  It fails, naming the cause, if the problem is
 * unbounded, too large, or not for this solver.  Running out of iterations is no failure: see
 * report->converged.  For a path, call it again with the same `solution` and a smaller λ. */
bool tvseg_solve(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                 struct tvseg_solution *solution, struct tvseg_solve_report *report,
                 struct tvseg_error *error);

/* The least λ that gives one segment, or NaN where that has no meaning. */
double tvseg_lambda_max(const struct tvseg_problem *problem);

#endif
