/* The search for changes and noise together, each in turn given the other. */
#ifndef TVSEG_DETECT_SEARCH_H
#define TVSEG_DETECT_SEARCH_H

#include "detect/hypothesis.h"

/* Starts from the hypothesis's noise and a change every few rows, and ends where no move helps. */
void tvseg_hypothesis_search(struct tvseg_hypothesis *hypothesis);

#endif
