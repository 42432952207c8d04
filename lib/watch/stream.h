/* tvseg-watch's work: rows of any number of series in, and a row out for each change. */
#ifndef TVSEG_WATCH_STREAM_H
#define TVSEG_WATCH_STREAM_H

#include "change/change.h"
#include "table/input.h"
#include "table/timespan.h"

struct tvseg_watch_request {
    const char *responses, *keep; /* lists of columns, or NULL */
    bool of_spread;               /* as well as of level */
    struct tvseg_timespan false_alarms, season;
    struct tvseg_shift min_shift;
    int direction;
};

/* Each row out is flushed at once.  A bad line gets a note; it fails at the end if most were bad.
 */
bool tvseg_watch(const struct tvseg_watch_request *request, struct tvseg_input input,
                 struct tvseg_writer *out, struct tvseg_notes *notes, struct tvseg_error *error);

#endif
