/* Trend filtering: the problem of any order, with no trace norm or ties.  Every step reads every
 * row, but the steps are few however the data is scaled. */
#ifndef TVSEG_SOLVE_TREND_H
#define TVSEG_SOLVE_TREND_H

#include "solve/spline.h"

/* The most steps, by default.  Simulated series of up to 10⁵ rows took 30 to 70, and with no noise
 * up to 250. */
enum { TVSEG_TREND_STEPS = 1000 };

/* Whether its memory and the time of a step are within reason. */
bool tvseg_trend_is_affordable(const struct tvseg_problem *problem);

/* Solves a bounded problem from a cold start, for a λ above 0, and replaces `solution`. */
void tvseg_trend(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                 struct tvseg_solution *solution, struct tvseg_solve_report *report);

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
