/* One space for series that show the same states, each at a scale and offset of its own.
 *
 * The members come series by series, and `opens_series` marks the first of each. */
#ifndef TVSEG_STATE_RELATIVE_H
#define TVSEG_STATE_RELATIVE_H

#include "state/space.h"

/* Places each series by itself, then moves and stretches it along each axis to cover the range
 * that the others do.  There must be a member, and all must have rows. */
struct tvseg_features tvseg_relative_features(const struct tvseg_statistics *statistics,
                                              struct tvseg_members members,
                                              const bool *opens_series, enum tvseg_space space);

/* Given a state for each point, moves and stretches each series along each axis to the mean and
 * variance that its own mix of the states should have. */
void tvseg_relative_align(struct tvseg_features *features, const bool *opens_series,
                          const size_t *state, size_t states);

#endif
