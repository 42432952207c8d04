/* Whether a row of faint changes is only the staircase of a smooth drift.
 *
 * Slow drift under white noise leaves no lag-1 correlation once it is cut into segments, so φ does
 * not show it.  The rival here is a level, or a slope, that moves a little on every row. */
#ifndef TVSEG_DETECT_DRIFT_H
#define TVSEG_DETECT_DRIFT_H

#include "detect/hypothesis.h"

/* Whether that rival explains a column clearly better than the hypothesis's faint changes do.
 * Both keep the changes that are plain to see. */
bool tvseg_drifts(const struct tvseg_hypothesis *hypothesis, size_t column);

#endif
