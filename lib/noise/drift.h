/* Real series drift, and a likelihood takes every wiggle of a drift for a change.  So the noise
 * that changes are weighed against is raised in proportion to three signs of drift:
 *
 *     gradual   the variance of the fitted values between one clear jump and the next;
 *     excess    how much more long sums of the residuals vary than AR(1) noise allows;
 *     distrust  from 0 to 1, the evidence that AR(1) noise does not explain how the series wanders.
 *
 * A series of steps, lines and AR(1) noise shows none of them.  A series that is all drift gets so
 * much noise that only its outline is left: the few lines that show its shape. */
#ifndef TVSEG_NOISE_DRIFT_H
#define TVSEG_NOISE_DRIFT_H

#include "noise/hypothesis.h"

/* Measures all three signs and raises the hypothesis's noise, which must have just been estimated.
 * Returns whether the noise now differs from that estimate. */
bool tvseg_drift_find(struct tvseg_hypothesis *hypothesis);

/* Raises the noise again after a new estimate.  Only the excess is measured anew. */
void tvseg_drift_allow(struct tvseg_hypothesis *hypothesis);

/* Whether drift is most of the noise, in most columns. */
bool tvseg_drift_dominates(const struct tvseg_hypothesis *hypothesis);

#endif
