/* The plain problem, with no penalty but λ's, by the fastest form of Newton's method. */
#ifndef TVSEG_SOLVE_PLAIN_H
#define TVSEG_SOLVE_PLAIN_H

#include "base/error.h"
#include "solve/spline.h"

/* Whether its memory and the time of a step are within reason. */
bool tvseg_plain_is_affordable(const struct tvseg_problem *problem);

/* As tvseg_solve, without reweighting.  `spline` is zeroed, or from a call on a problem much like
 * this at the same address, whose knots are then tried first.  The caller frees it. */
bool tvseg_solve_plain(const struct tvseg_problem *problem,
                       const struct tvseg_solve_settings *settings, struct tvseg_spline *spline,
                       struct tvseg_solution *solution, struct tvseg_solve_report *report,
                       struct tvseg_error *error);

double tvseg_plain_lambda_max(const struct tvseg_problem *problem);

#endif
