/* The quadratic model of a chain's objective, whose minimum is Newton's step.
 *
 * Segment k moves by x_k, at the cost ½x_kᵀH_k x_k + slope_kᵀx_k.  Jump k ties it to the next:
 *
 *     x_{k+1} − x_k = offset_k + τ axis_k + e,   at the cost ‖e‖²/(2 compliance_k),
 *
 * where τ is free and the axis is a unit vector or 0.  A jump δ with the penalty λw has the axis
 * δ/‖δ‖ and the compliance ‖δ‖/λw.  Compliance, not stiffness, keeps the model well conditioned
 * as a jump shrinks, and at 0 it is exact for a jump that is just opening or closing. */
#ifndef TVSEG_SOLVE_QUADRATIC_H
#define TVSEG_SOLVE_QUADRATIC_H

#include "solve/chain.h"

struct tvseg_quadratic {
    size_t dimension, count;
    /* d for each segment or jump, but one compliance. */
    double *slope, *axis, *offset, *compliance;
    double *step, *change; /* the results: x_k and H_k x_k */
    bool revised;          /* they hold the minimum from before a few jumps changed */
};

#endif
