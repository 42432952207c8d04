/* The search for changes and noise together, each in turn given the other. */
#ifndef TVSEG_DETECT_SEARCH_H
#define TVSEG_DETECT_SEARCH_H

#include "detect/hypothesis.h"

/* The rows between the changes that a search starts from.  It finds segments of twice as many, and
 * shorter ones if they stand out, in a time that is inversely proportional. */
size_t tvseg_grain(const struct tvseg_hypothesis *hypothesis, bool fine);

/* Starts from the hypothesis's noise and a change at every grain, and ends where no move helps. */
void tvseg_hypothesis_search(struct tvseg_hypothesis *hypothesis, bool fine);

#endif
