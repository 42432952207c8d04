/* Real series drift, and a likelihood takes every wiggle of a drift for a change.  So the noise
 * that changes are weighed against grows, by degrees, with three signs of it:
 *
 *     gradual   the variance of what the series does between its plain jumps;
 *     excess    how much more long sums of the residuals vary than AR(1) noise allows;
 *     distrust  how sure it is that a series that wanders like a random walk is none.
 *
 * A series of steps, lines and AR(1) noise shows none of them.  One that is all drift gets an
 * outline: the few lines that show its shape. */
#ifndef TVSEG_NOISE_DRIFT_H
#define TVSEG_NOISE_DRIFT_H

#include "noise/hypothesis.h"

/* Looks for all three, and raises the hypothesis's noise, which must have just been estimated.
 * Returns whether that differs from the measured noise. */
bool tvseg_drift_find(struct tvseg_hypothesis *hypothesis);

/* After a new estimate: looks for more excess, and raises the noise again. */
void tvseg_drift_allow(struct tvseg_hypothesis *hypothesis);

/* Whether drift is most of the noise, in most columns. */
bool tvseg_drift_dominates(const struct tvseg_hypothesis *hypothesis);

#endif
