/* No visit shorter than asked. */
#ifndef TVSEG_STATE_LENGTHEN_H
#define TVSEG_STATE_LENGTHEN_H

#include "state/points.h"
#include "state/statistics.h"
#include "table/timespan.h"

/* Sets `lengths` to the span in rows for each track, or to NULL for a span of zero.  Fails on a
 * duration if neither `rate` nor the track's times give its step.  Notes a series that is shorter.
 * The caller frees the lengths either way. */
bool tvseg_min_lengths(const struct tvseg_segments *segments, struct tvseg_timespan span,
                       double rate, size_t **lengths, struct tvseg_notes *notes,
                       struct tvseg_error *error);

/* Moves as few rows as it can, to states as near as it can, so that no visit in the members' tracks
 * is shorter than that track's `min_lengths`.  The members are all the segments with rows of some
 * tracks, track by track, and are at these points.  Each of the states, from 1, has a member. */
void tvseg_lengthen_visits(const struct tvseg_statistics *statistics, struct tvseg_members members,
                           const struct tvseg_points *points, size_t states,
                           const size_t *min_lengths, struct tvseg_segment *segments);

#endif
