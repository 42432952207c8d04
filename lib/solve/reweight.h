/* Iterative reweighting: small jumps close, and large ones lose their shrinkage. */
#ifndef TVSEG_SOLVE_REWEIGHT_H
#define TVSEG_SOLVE_REWEIGHT_H

#include "solve/problem.h"

/* The median length of the solution's jumps, ε; 0 if it has none. */
double tvseg_median_jump(const struct tvseg_problem *problem,
                         const struct tvseg_solution *solution);

/* Sets the T − 1 weights to ε/(‖δ_t‖ + ε), times the problem's own. */
void tvseg_reweight(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                    double epsilon, double *weights);

#endif
