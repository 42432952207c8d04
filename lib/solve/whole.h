/* The whole series as one segment: where the solvers start, and what it shows of the problem. */
#ifndef TVSEG_SOLVE_WHOLE_H
#define TVSEG_SOLVE_WHOLE_H

#include "base/error.h"
#include "solve/problem.h"

/* Replaces `solution` with one segment, at the whole series' estimate. */
void tvseg_solution_start(const struct tvseg_problem *problem, struct tvseg_solution *solution);

/* tvseg_lambda_max for the plain problem. */
double tvseg_newton_lambda_max(const struct tvseg_problem *problem);

/* Fails, naming the cause, if the likelihood has no maximum: on the whole series, in which case no
 * λ bounds the problem, or on single rows when next to nothing ties them. */
bool tvseg_check_bounded(const struct tvseg_problem *problem, struct tvseg_error *error);

#endif
