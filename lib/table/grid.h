/* Time cut into equal steps, numbered from 1970, or from 0 if the times are plain numbers.
 *
 * Steps of whole days follow the wall clock of the stamps, so a day runs from midnight to midnight
 * even if it has 23 hours, and weeks start on Monday.  Shorter steps are of elapsed time. */
#ifndef TVSEG_TABLE_GRID_H
#define TVSEG_TABLE_GRID_H

#include <stdint.h>

#include "table/stamp.h"
#include "table/writer.h"

struct tvseg_time_grid {
    struct tvseg_stamps stamps;
    double every, origin; /* seconds */
    bool by_wall_clock;
};

/* `zone` is that of the first time: the seconds by which its clock is ahead of UTC, or NaN if it
 * doesn't say. */
struct tvseg_time_grid tvseg_time_grid_of(const struct tvseg_stamps *stamps, double every,
                                          double zone);

/* The step that holds a time.  False if the steps are too fine for a double to tell apart there. */
bool tvseg_time_grid_step(const struct tvseg_time_grid *grid, double seconds, double zone,
                          int64_t *step);

/* Writes when a step starts: a number in the column's unit, or else in ISO 8601 in that zone. */
void tvseg_time_grid_write(const struct tvseg_time_grid *grid, int64_t step, double zone,
                           struct tvseg_writer *out);

#endif
