/* The search for changes and noise together, each in turn given the other.
 *
 * Steps, slopes and serial correlation each explain some of what the others do, so that search has
 * more than one resting place.  Where there is doubt it is run from three starts:
 *
 *     white noise, whose φ rises as changes are merged away;
 *     noise that stays white, and levels first, since φ, a line or a wide variance would each
 *         swallow many steps;
 *     the φ of the whole series, which falls as changes are found.
 *
 * Of these and no change at all, the one of least loss and prices is kept. */
#ifndef TVSEG_SELECT_STARTS_H
#define TVSEG_SELECT_STARTS_H

#include "noise/hypothesis.h"

struct tvseg_hypothesis tvseg_best_of_starts(const struct tvseg_signal *signal);

/* Forgets the hypothesis's changes, and searches again from its noise, with drift allowed for. */
void tvseg_search_in_drift(struct tvseg_hypothesis *hypothesis);

/* Measures its noise, with any allowance for drift that it has had so far. */
void tvseg_measure(struct tvseg_hypothesis *hypothesis);

#endif
