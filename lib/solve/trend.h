/* Trend filtering: the problem with order > 0, and with no trace norm or ties. */
#ifndef TVSEG_SOLVE_TREND_H
#define TVSEG_SOLVE_TREND_H

#include "solve/spline.h"

/* Solves the spline's problem, for a λ above 0.  If the spline has solved one much like it, the
 * knots that it has are tried first. */
void tvseg_trend_solve(struct tvseg_spline *spline, const struct tvseg_solve_settings *settings,
                       struct tvseg_solve_report *report);

/* Replaces `solution` with the spline's θ.  A segment ends on the last row that lies on its
 * polynomial. */
void tvseg_trend_export(const struct tvseg_spline *spline, struct tvseg_solution *solution);

/* The least λ at which one polynomial is the solution, with every w 1. */
double tvseg_trend_lambda_max(const struct tvseg_problem *problem);

#endif
