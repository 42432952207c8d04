/* A row for each step of time, from a stream of rows at any times. */
#ifndef TVSEG_TABLE_RESAMPLE_H
#define TVSEG_TABLE_RESAMPLE_H

#include "table/input.h"
#include "table/tally.h"
#include "table/timespan.h"

struct tvseg_resampling {
    const char *columns; /* a list, or NULL for the measured ones; then a count is of rows */
    struct tvseg_timespan every;
    enum tvseg_take take;
};

/* Holds one step for each series, and writes it when a row of a later one comes.  Rows without a
 * time, or from a step that is already written, are left out with a note. */
bool tvseg_resample(struct tvseg_input input, const struct tvseg_resampling *request,
                    struct tvseg_writer *out, struct tvseg_notes *notes, struct tvseg_error *error);

#endif
