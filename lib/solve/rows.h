/* θ with a vector for every row, T × d. */
#ifndef TVSEG_SOLVE_ROWS_H
#define TVSEG_SOLVE_ROWS_H

#include "solve/problem.h"

/* What a solver with a θ for every row may hold: 4 GiB. */
enum { TVSEG_MOST_DOUBLES = 1 << 29 };

/* Σ f_t(θ_t), or INFINITY.  A missing row costs nothing, wherever its θ is.  It moves `block`,
 * which comes from tvseg_block_create. */
double tvseg_rows_loss(const struct tvseg_family *family, struct tvseg_block *block,
                       const double *theta);

/* gradient ← ∇f_row(θ), which is 0 for a missing row.  Of `block` it uses the design and scratch.
 */
void tvseg_row_gradient(const struct tvseg_family *family, const struct tvseg_block *block,
                        size_t row, const double *theta, double *gradient);

/* A row's mean curvature along a coordinate, with one θ for the whole block; 1 if there is none. */
double tvseg_mean_curvature(const struct tvseg_family *family, const struct tvseg_block *block,
                            const double *theta);

#endif
