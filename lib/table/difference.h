/* Columns replaced by their changes, in a stream. */
#ifndef TVSEG_TABLE_DIFFERENCE_H
#define TVSEG_TABLE_DIFFERENCE_H

#include "table/filter.h"
#include "table/timespan.h"

struct tvseg_differencing {
    const char *columns; /* to replace; NULL for the measured ones, or with a track, for none */
    const char *track;   /* the two columns of a point whose steps and turns are added, or NULL */
    double least_likelihood; /* of a coordinate that is not blanked; or 0 */
    struct tvseg_timespan lag;
    struct tvseg_timespan per; /* changes are scaled to this, unless it is zero */
    double turn;               /* of angles, which change the shorter way round; or 0 */
    bool log;
    bool counter; /* a fall is a restart from 0 */
};

/* Writes all the rows of a filter that is open but has chosen nothing, with their header. */
bool tvseg_difference(struct tvseg_filter *filter, const struct tvseg_differencing *request,
                      struct tvseg_notes *notes, struct tvseg_error *error);

#endif
