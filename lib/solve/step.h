/* One step of Newton's method on a chain's θ.  It opens and closes the jumps that the chain has,
 * and adds none. */
#ifndef TVSEG_SOLVE_STEP_H
#define TVSEG_SOLVE_STEP_H

#include "solve/iterate.h"

enum tvseg_progress {
    TVSEG_PROGRESS_MADE,
    TVSEG_PROGRESS_UNSEEN, /* θ moved, but rounding hides what the objective did */
    TVSEG_PROGRESS_NONE
};

/* The objective doesn't rise, but for rounding.  Segments whose jump ends up 0 are merged.  A jump
 * opens only where ‖g‖ would pass its bound by more than `slack`.  A step that is not `greedy`
 * is slower, but can't come to rest short of the minimum. */
enum tvseg_progress tvseg_step(struct tvseg_iterate *iterate, double slack, bool greedy);

#endif
