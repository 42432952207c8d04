/* Least squares on a level with many columns, at any order, by projected Newton on the multipliers
 * of the dual's constraints ‖g_t‖ ≤ λw_t.  There is one multiplier for each knot, however many the
 * columns, so a step costs O(Tp) where the other solvers' cost O(p³) for each knot or row. */
#ifndef TVSEG_SOLVE_DUAL_H
#define TVSEG_SOLVE_DUAL_H

#include "solve/problem.h"

/* Whether each row's loss is a multiple of ‖y − θ‖², with no response missing by itself. */
bool tvseg_is_isotropic(const struct tvseg_problem *problem);

/* Whether the problem is of that kind, and wide enough to gain.  It ignores further penalties. */
bool tvseg_dual_suits(const struct tvseg_problem *problem);

/* As tvseg_solve, without reweighting.  It gives up, not converged, where its Hessian is too large
 * or too ill conditioned. */
void tvseg_dual(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                struct tvseg_solution *solution, struct tvseg_solve_report *report);

double tvseg_dual_lambda_max(const struct tvseg_problem *problem);

#endif
