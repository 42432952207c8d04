/* Whether the problem has a minimum that doubles can hold. */
#ifndef TVSEG_SOLVE_BOUNDED_H
#define TVSEG_SOLVE_BOUNDED_H

#include "base/error.h"
#include "solve/problem.h"

/* Fails, naming the cause, if the likelihood has no maximum: on the whole series, in which case no
 * λ bounds the problem, or on single rows when next to nothing ties them. */
bool tvseg_check_bounded(const struct tvseg_problem *problem, struct tvseg_error *error);

#endif
