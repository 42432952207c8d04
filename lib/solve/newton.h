/* The default solver: Newton's method on a working set of changes.  It serves the plain problem,
 * with no penalty but λ's and order 0, for any family. */
#ifndef TVSEG_SOLVE_NEWTON_H
#define TVSEG_SOLVE_NEWTON_H

#include "base/error.h"
#include "solve/problem.h"

/* Only a λ below this is compared with λ_max, to see whether it is lost in rounding. */
#define TVSEG_SUSPECT_LAMBDA 1e-9

/* As tvseg_solve, without reweighting.  An iteration is a Newton step.  At λ = 0, kkt is NaN. */
bool tvseg_newton(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                  struct tvseg_solution *solution, struct tvseg_solve_report *report,
                  struct tvseg_error *error);

/* tvseg_lambda_max for the plain problem. */
double tvseg_newton_lambda_max(const struct tvseg_problem *problem);

#endif
