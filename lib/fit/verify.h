/* A guard against other data than the segments were fitted to, such as the readings where the fit
 * had their differences, or today's file with yesterday's segments. */
#ifndef TVSEG_FIT_VERIFY_H
#define TVSEG_FIT_VERIFY_H

#include "table/frame.h"
#include "table/segments.h"

/* Checks that a column of numbers gives the segments' mean_Y, to the digits printed.  It passes if
 * the table has no mean of that column.  `series_of_track` is from tvseg_segments_match. */
bool tvseg_verify_means(const struct tvseg_segments *segments, const struct tvseg_frame *frame,
                        const size_t *series_of_track, size_t column, struct tvseg_error *error);

#endif
