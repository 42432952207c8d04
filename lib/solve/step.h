/* Newton's method on a chain's θ.  It opens and closes the jumps that the chain has, and adds none.
 */
#ifndef TVSEG_SOLVE_STEP_H
#define TVSEG_SOLVE_STEP_H

#include "base/memory.h"
#include "solve/curvature.h"

/* What the steps on one chain share.  Zeroed but for `chain`, it is ready. */
struct tvseg_stepper {
    struct tvseg_chain *chain;

    /* At the chain's θ, once measured: */
    double *sums;    /* g at the end of each segment */
    double residual; /* the certificate's worst violation at the jumps and the end */

    double *gradients, *jumps, *lengths, *losses, *trial, *trial_losses;
    bool losses_known;
    unsigned char *joints;
    struct tvseg_quadratic model;
    struct tvseg_curvature curvature;
    double damping;
    size_t capacity;
    struct tvseg_pool pool;
};

enum tvseg_progress {
    TVSEG_PROGRESS_MADE,
    TVSEG_PROGRESS_UNSEEN, /* θ moved, but rounding hides what the objective did */
    TVSEG_PROGRESS_NONE
};

/* Must follow every change to the chain, a step included. */
void tvseg_stepper_measure(struct tvseg_stepper *stepper);

/* One step, which merges the segments whose jump closes.  A jump opens only where ‖g‖ would
 * pass its bound by more than `slack`. */
enum tvseg_progress tvseg_step(struct tvseg_stepper *stepper, double slack);

void tvseg_stepper_free(struct tvseg_stepper *stepper);

#endif
