/* The paper's solver, for any family and any of the penalties. */
#ifndef TVSEG_SOLVE_ADMM_H
#define TVSEG_SOLVE_ADMM_H

#include "solve/problem.h"

/* Solves a bounded problem, without reweighting.  `solution` is its start, which must be inside
 * the domain, and then its answer. */
void tvseg_admm(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                struct tvseg_solution *solution, struct tvseg_solve_report *report);

/* About how many doubles it holds for each parameter of each row, when there are many. */
size_t tvseg_admm_copies(const struct tvseg_problem *problem);

#endif
