/* The λ that predicts held-out rows best. */
#ifndef TVSEG_SELECT_CV_H
#define TVSEG_SELECT_CV_H

#include "base/error.h"
#include "solve/problem.h"

/* Ignores problem->lambda.  The caller then solves at `*lambda`. */
bool tvseg_select_cv(const struct tvseg_problem *problem,
                     const struct tvseg_solve_settings *settings, double *lambda,
                     struct tvseg_error *error);

#endif
