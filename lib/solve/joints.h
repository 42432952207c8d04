/* Finds Newton's step where the penalty has its kinks.
 *
 * The quadratic model of a jump's length is wrong once the jump would turn around.  Such a jump is
 * closed, for which the model is exact, and the step is found again.  If ‖g‖ would then pass its
 * bound there, closing was wrong too, and a tactic says what to do instead. */
#ifndef TVSEG_SOLVE_JOINTS_H
#define TVSEG_SOLVE_JOINTS_H

#include "solve/stepper.h"

enum tvseg_tactic {
    /* Closes every turning jump at once, and reopens it along g.  It is nearly always right, but
     * its step need not descend. */
    TVSEG_TACTIC_BOLD,
    /* These close the jumps in the order in which they turn, and their steps descend.  The first
     * bounds the length by (‖δ'‖² + ‖δ‖²)/2‖δ‖, which suits a jump that points the wrong way. */
    TVSEG_TACTIC_BOUND,
    /* The second leaves the jump to the line search, which suits one that has only to shrink. */
    TVSEG_TACTIC_PLAIN
};

/* Sets stepper->model's results, for a curvature that is up to date.  A closed jump opens only
 * where ‖g‖ would pass its bound by more than `slack`.  False if it needs more damping, or is
 * tangled. */
bool tvseg_joints_solve(struct tvseg_stepper *stepper, enum tvseg_tactic tactic, double slack);

/* The change in the penalty that the step promises, to first order. */
double tvseg_joints_promise(const struct tvseg_stepper *stepper);

enum tvseg_joint {
    TVSEG_JOINT_SPRING, /* the second-order model, about a jump that is not 0 */
    TVSEG_JOINT_CLOSED, /* the jump will be 0 */
    TVSEG_JOINT_RAY,    /* it will be a positive multiple of the axis */
    TVSEG_JOINT_BOUND,  /* the last two stay as they are, after the tactics of those names */
    TVSEG_JOINT_PLAIN
};

#endif
