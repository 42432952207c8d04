/* Finds Newton's step where the penalty has its kinks.
 *
 * The quadratic model of a jump's length is wrong once the jump would turn around.  Such a jump is
 * closed, for which the model is exact, and the step is found again.  If ‖g‖ would then pass its
 * bound there, closing was wrong too, and a rule says what to do instead. */
#ifndef TVSEG_SOLVE_ACTIVE_SET_H
#define TVSEG_SOLVE_ACTIVE_SET_H

#include "solve/iterate.h"

enum tvseg_rule {
    /* Closes every turning jump at once, and reopens it along g.  It is nearly always right, but
     * its step need not descend. */
    TVSEG_RULE_GREEDY,
    /* The monotone rules close the jumps in the order in which they turn, and descend.  The first
     * bounds the length by (‖δ'‖² + ‖δ‖²)/2‖δ‖, which suits a jump that points the wrong way. */
    TVSEG_RULE_MAJORISE,
    /* The second leaves the jump to the line search, which suits one that has only to shrink. */
    TVSEG_RULE_LINE_SEARCH
};

/* Sets iterate->model's results, for a curvature that is up to date.  A closed jump opens only
 * where ‖g‖ would pass its bound by more than `slack`.  False if it needs more damping, or is
 * abandoned. */
bool tvseg_active_set_solve(struct tvseg_iterate *iterate, enum tvseg_rule rule, double slack);

/* The change in the penalty that the step predicts, to first order. */
double tvseg_active_set_penalty_change(const struct tvseg_iterate *iterate);

enum tvseg_jump_state {
    TVSEG_JUMP_OPEN,      /* the second-order model, about a jump that is not 0 */
    TVSEG_JUMP_CLOSED,    /* the jump will be 0 */
    TVSEG_JUMP_RAY,       /* it will be a positive multiple of the axis */
    TVSEG_JUMP_MAJORISED, /* the last two are set by the monotone rules, and then stay */
    TVSEG_JUMP_KEPT_OPEN
};

#endif
