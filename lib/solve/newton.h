/* The default solver: Newton's method on a working set of changes.  It serves the plain problem,
 * with no penalty but λ's and order 0, for any family. */
#ifndef TVSEG_SOLVE_NEWTON_H
#define TVSEG_SOLVE_NEWTON_H

#include "base/error.h"
#include "solve/problem.h"

/* Fails, naming the cause, if the likelihood has no maximum on the whole series, in which case no
 * λ or further penalty bounds the problem. */
bool tvseg_check_bounded(const struct tvseg_problem *problem, struct tvseg_error *error);

/* Replaces `solution` with one segment, at the whole series' estimate. */
void tvseg_solution_start(const struct tvseg_problem *problem, struct tvseg_solution *solution);

/* As tvseg_solve, without reweighting.  An iteration is a Newton step.  Only a cold start checks
 * that the problem is bounded. */
bool tvseg_newton(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                  struct tvseg_solution *solution, struct tvseg_solve_report *report,
                  struct tvseg_error *error);

/* tvseg_lambda_max for the plain problem. */
double tvseg_newton_lambda_max(const struct tvseg_problem *problem);

#endif
