/* Series that wander or curve: prices, populations, slow physical drifts.
 *
 * Such a series has no noise that settles around a level or a line, so its likelihood is no guide.
 * It finds a change at every wiggle, or takes all for a random walk and finds none.  What can be
 * given is an outline: the few lines that show its shape. */
#ifndef TVSEG_DETECT_OUTLINE_H
#define TVSEG_DETECT_OUTLINE_H

#include "detect/hypothesis.h"

/* Replaces the best hypothesis by an outline if it fails its own checks in most columns, and
 * returns whether it did.  An outline's noise is white, with a variance that says how large a
 * feature must be to count. */
bool tvseg_outline_if_needed(struct tvseg_hypothesis *best);

#endif
