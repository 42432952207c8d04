/* Series that wander or curve: prices, populations, slow physical drifts.
 *
 * Such a series has no noise that settles around a level or a line, so its likelihood is no guide.
 * It finds a change at every wiggle, or takes all for a random walk and finds none.  What can be
 * given is an outline: the few lines that show its shape. */
#ifndef TVSEG_DETECT_OUTLINE_H
#define TVSEG_DETECT_OUTLINE_H

#include "detect/hypothesis.h"

/* Whether the best hypothesis fails its own checks, in most columns. */
bool tvseg_outline_needed(const struct tvseg_hypothesis *best);

/* Its noise is white, with a variance that says how large a feature must be to count. */
struct tvseg_hypothesis tvseg_outline(const struct tvseg_readings *readings, size_t min_length);

#endif
