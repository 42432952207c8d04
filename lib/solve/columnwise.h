/* Block elimination for p columns of parameters that share their Hessians: segment k has one m × m
 * matrix H_k, which acts on each column by itself.  Only the jumps' axes tie the columns together.
 * The caller chooses the moves τ along them, from their capacitance.
 *
 * The model is that of solve/quadratic.h, and each vector is p × m, with p ≤ m. */
#ifndef TVSEG_SOLVE_COLUMNWISE_H
#define TVSEG_SOLVE_COLUMNWISE_H

#include <stdbool.h>

#include "base/memory.h"

struct tvseg_columnwise {
    size_t m, p, count;
    const double *compliance;
    double *matrices;              /* the caller fills in H, which factoring replaces */
    double *axis, *slope, *offset; /* and these */
    double *step, *forces;         /* the results: each segment's move x, and each jump's force y */
    double *gains, *variances, *passages;
};

/* Has room for `count` segments, from `pool`.  The caller may then lower `count`. */
struct tvseg_columnwise tvseg_columnwise_create(size_t m, size_t p, size_t count,
                                                struct tvseg_pool *pool);

/* Whether a pass over the segments, with a matrix product or so for each, repays waking threads. */
bool tvseg_columnwise_is_long(size_t m, size_t p, size_t count);

/* Reads the matrices and the compliances.  False if rounding leaves the model without a minimum. */
bool tvseg_columnwise_factor(const struct tvseg_columnwise *system);

/* Adds to the lower triangle of S, where moves τ lower the forces along the axes by Sτ. */
void tvseg_columnwise_add_capacitance(const struct tvseg_columnwise *system, double *capacitance);

/* Sets the results for these τ, or for 0 if that is NULL.  It reads offsets if `has_offset`. */
void tvseg_columnwise_solve(const struct tvseg_columnwise *system, bool has_offset,
                            const double *axis_shift);

#endif
