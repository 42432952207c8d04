/* What can be done with any solver's solution. */
#ifndef TVSEG_SOLVE_SOLUTION_H
#define TVSEG_SOLVE_SOLUTION_H

#include "solve/problem.h"

void tvseg_solution_free(struct tvseg_solution *solution);

/* Makes room for θ to suit the partition, and for jumps that are 0. */
void tvseg_solution_reserve(struct tvseg_solution *solution, size_t dimension, bool per_row);

/* Replaces `solution` with one segment, at the whole series' estimate. */
void tvseg_solution_start(const struct tvseg_problem *problem, struct tvseg_solution *solution);

/* Writes out the θ of each of a solution's rows, `stride` apart. */
void tvseg_solution_expand(const struct tvseg_solution *solution, size_t dimension, size_t stride,
                           double *theta);

/* ‖δ‖ at the end of a segment that is not the last: the jump, or the knot's Δ^{order+1} θ. */
double tvseg_jump_length(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                         size_t segment);

/* λ Σ w‖δ‖ */
double tvseg_solution_penalty(const struct tvseg_problem *problem,
                              const struct tvseg_solution *solution);

/* Joins the segments between which θ would move by no more than `least`, over all the rows. */
void tvseg_solution_prune(const struct tvseg_problem *problem, double least,
                          struct tvseg_solution *solution);

/* Nothing keeps a missing response's parameters inside the domain: a trend can run on to a negative
 * precision.  They are replaced by those of the row or segment before, or in the first by the whole
 * series' estimate. */
void tvseg_solution_keep_in_domain(const struct tvseg_problem *problem,
                                   const struct tvseg_solution *solution);

#endif
