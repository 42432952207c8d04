/* The changes of a series that has no stated model.
 *
 * Changes and serial correlation each explain what the other does, so the search for both has more
 * than one resting place.  It is run from either side, and the better hypothesis is kept:
 *
 *     from below: white noise and a change every few rows, which are merged while φ rises;
 *     from above: the φ of the whole series, which falls as changes are found. */
#ifndef TVSEG_DETECT_DETECT_H
#define TVSEG_DETECT_DETECT_H

#include "detect/hypothesis.h"

/* Fewer rows in a row are a spike. */
enum { TVSEG_SHORTEST_SEGMENT = 3 };

/* The result refers to `readings`. */
struct tvseg_hypothesis tvseg_detect(const struct tvseg_readings *readings, size_t min_length);

#endif
