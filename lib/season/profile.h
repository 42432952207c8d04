/* What a series usually does at each phase of a cycle. */
#ifndef TVSEG_SEASON_PROFILE_H
#define TVSEG_SEASON_PROFILE_H

#include "base/memory.h"
#include "season/cycle.h"

/* Even and odd periods are summed apart, so that each can predict the other. */
enum { TVSEG_FOLDS = 2 };

struct tvseg_profile {
    const struct tvseg_cycle *cycle;
    size_t phases, parts; /* about one phase a tick, and each phase has so many bins */
    size_t *slots;        /* for each row: its bin, plus the number of bins in odd periods */
    double *values;       /* for each bin; their mean over the rows is 0 */
    double *held_out;     /* for each slot: the value as the other fold has it */

    double *sums, *counts; /* for each slot */
    size_t *order, *ends;  /* the rows, phase by phase */
    double *scratch;
    struct tvseg_pool pool;
};

/* It starts flat.  Free its pool. */
void tvseg_profile_open(struct tvseg_profile *profile, const struct tvseg_cycle *cycle);

/* Fits it to deviations from a level, which may be NaN, and may be wild. */
void tvseg_profile_fit(struct tvseg_profile *profile, const double *deviations);

static inline double tvseg_profile_at(const struct tvseg_profile *profile, size_t row)
{
    size_t bins = profile->phases * profile->parts, slot = profile->slots[row];
    return profile->values[slot < bins ? slot : slot - bins];
}

/* Sets `deviations` to y less its mean over the period around each row, which no cycle moves; or to
 * NaN within half a period of an end. */
void tvseg_cycle_deviations(const struct tvseg_cycle *cycle, const double *y, double *deviations);

#endif
