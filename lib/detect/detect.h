/* The changes of a series that has no stated model.
 *
 * Changes, slopes and serial correlation each explain some of what the others do, so the search has
 * more than one resting place.  It is run from up to four starts, and the best hypothesis is kept,
 * unless that of no change is better still:
 *
 *     white noise, whose φ rises as changes are merged away;
 *     the same from a finer grain, if the changes may be dense;
 *     the same with levels only, since a line or a wide variance would swallow many steps;
 *     the φ of the whole series, which falls as changes are found. */
#ifndef TVSEG_DETECT_DETECT_H
#define TVSEG_DETECT_DETECT_H

#include "detect/hypothesis.h"

/* Fewer rows in a row are a spike. */
enum { TVSEG_SHORTEST_SEGMENT = 3 };

/* The result refers to `readings`. */
struct tvseg_hypothesis tvseg_detect(const struct tvseg_readings *readings, size_t min_length);

#endif
