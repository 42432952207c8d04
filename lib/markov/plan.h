/* A model's schema, from the names of a segment table's columns. */
#ifndef TVSEG_MARKOV_PLAN_H
#define TVSEG_MARKOV_PLAN_H

#include "markov/schema.h"
#include "table/segments.h"

/* What the user says in place of the table. */
struct tvseg_plan_request {
    const struct tvseg_family *family; /* or NULL */
    size_t order;                      /* lags 1 to this of the responses, or TVSEG_NONE */
    const char *weight;                /* a column of the data, or NULL */
};

/* Lays out the model that the table was fitted with, and reads the columns that it needs into
 * `frame`.  `*weight` is a column or TVSEG_NONE.  Free the schema and the frame either way. */
bool tvseg_plan_load(const struct tvseg_plan_request *request,
                     const struct tvseg_segments *segments, struct tvseg_reader *reader,
                     struct tvseg_schema *schema, struct tvseg_frame *frame, size_t *weight,
                     struct tvseg_notes *notes, struct tvseg_error *error);

#endif
