/* What a segment table says one column of the data should look like. */
#ifndef TVSEG_STATE_LEVELS_H
#define TVSEG_STATE_LEVELS_H

#include "base/memory.h"
#include "numeric/circle.h"
#include "table/segments.h"

/* By segment, and any value may be NaN.  An array is NULL if the table has nothing for it. */
struct tvseg_levels {
    const double *level; /* at the segment's first row */
    const double *slope; /* per row */
    const double *spread;
    const double *mean; /* of the sample */
    struct tvseg_circle circle;
};

/* The fitted line and σ, but where regressors or a link stand between those and the data, the
 * sample's mean and standard deviation.  The arrays are the pool's. */
bool tvseg_levels_read(const struct tvseg_segments *segments, const char *column,
                       struct tvseg_levels *levels, struct tvseg_pool *pool,
                       struct tvseg_error *error);

/* Whether a track's means are those of these values, rather than, say, of their differences. */
bool tvseg_levels_describe(const struct tvseg_levels *levels, const struct tvseg_segments *segments,
                           const struct tvseg_track *track, const double *values);

#endif
