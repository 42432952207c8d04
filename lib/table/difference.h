/* Columns replaced by their changes, in a stream. */
#ifndef TVSEG_TABLE_DIFFERENCE_H
#define TVSEG_TABLE_DIFFERENCE_H

#include "table/filter.h"
#include "table/timespan.h"

struct tvseg_differencing {
    struct tvseg_timespan lag;
    struct tvseg_timespan per; /* changes are scaled to this, unless it is zero */
    double turn;               /* of angles, which change the shorter way round; or 0 */
    bool log;
    bool counter; /* a fall is a restart from 0 */
};

/* Writes all the rows of an open filter, with their header. */
bool tvseg_difference(struct tvseg_filter *filter, const struct tvseg_differencing *request,
                      struct tvseg_notes *notes, struct tvseg_error *error);

#endif
