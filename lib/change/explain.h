/* tvseg-explain's work: data and its segments in, and a row out for each thing that changed. */
#ifndef TVSEG_CHANGE_EXPLAIN_H
#define TVSEG_CHANGE_EXPLAIN_H

#include "change/known.h"
#include "change/series.h"
#include "table/segments.h"
#include "table/timespan.h"

struct tvseg_explain_request {
    const char *responses, *keep; /* lists of columns, or NULL */
    struct tvseg_request fit;     /* how the data was prepared for the fit */
    struct tvseg_inquiry inquiry;
    int direction;
    struct tvseg_timespan since;
    struct tvseg_known known;
};

struct tvseg_explained {
    size_t written;
    struct tvseg_names left_out; /* the data's series that have no segments */
};

/* Free `left_out` either way. */
bool tvseg_explain(struct tvseg_explain_request *request, struct tvseg_reader *data,
                   const struct tvseg_segments *segments, struct tvseg_writer *out,
                   struct tvseg_explained *explained, struct tvseg_notes *notes,
                   struct tvseg_error *error);

#endif
