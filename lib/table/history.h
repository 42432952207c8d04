/* A series' recent rows, as far back as a span reaches: by count, or by the clock. */
#ifndef TVSEG_TABLE_HISTORY_H
#define TVSEG_TABLE_HISTORY_H

#include "table/timespan.h"

/* Set `width` and zero the rest.  A row is its time and then `width` numbers. */
struct tvseg_history {
    size_t width;
    double *ring;
    size_t capacity, oldest, count;
    size_t rows;  /* since time last ran backwards */
    double start; /* the time of the first of those */
};

/* Adds a row, and returns its numbers for the caller to fill in.  `earlier` is set to the row one
 * `lag` before, from its time on, or NULL: by the clock, it must be within half a usual step of
 * that.  Both last until the next call.  With a duration, `seconds` may not be NaN. */
double *tvseg_history_add(struct tvseg_history *history, struct tvseg_timespan lag, double seconds,
                          const double **earlier);

void tvseg_history_free(struct tvseg_history *history);

#endif
