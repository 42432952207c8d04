/* The parts of the objective that ADMM takes one at a time, each as a function h of θ, T × d: the
 * likelihood, the trace norm, and each tie.  A further penalty needs only a value and a prox. */
#ifndef TVSEG_SOLVE_TERM_H
#define TVSEG_SOLVE_TERM_H

#include "solve/problem.h"

struct tvseg_term {
    double (*value)(void *state, const double *theta);
    /* θ ← argmin h(θ) + (ρ/2)‖θ − target‖².  It may start from `theta`, its last answer. */
    void (*prox)(void *state, double rho, const double *target, double *theta);
    void (*release)(void *state);
    void *state;
};

/* The problem must outlive them. */
struct tvseg_term tvseg_likelihood_term(const struct tvseg_problem *problem);
struct tvseg_term tvseg_trace_norm_term(const struct tvseg_problem *problem);
/* The lag is below T.  `tolerance` is that of the denoisers. */
struct tvseg_term tvseg_tie_term(const struct tvseg_problem *problem, const struct tvseg_tie *tie,
                                 double tolerance);

#endif
