/* A model's schema, from the names of a segment table's columns or from the user's options. */
#ifndef TVSEG_MARKOV_PLAN_H
#define TVSEG_MARKOV_PLAN_H

#include "markov/markov.h"
#include "table/segments.h"

/* What the user says in place of the table.  Any of the pointers may be NULL. */
struct tvseg_plan_request {
    const struct tvseg_family *family;
    size_t order; /* lags 1 to this of the responses, or TVSEG_NONE */
    bool relative;
    const char *weight, *label;                /* a column of the data */
    const char *responses, *degrees, *radians; /* lists of them */
};

struct tvseg_plan_data {
    struct tvseg_frame frame;
    size_t weight, label; /* columns, or TVSEG_NONE */
};

/* Lays out the model that the table was fitted with, or the request alone if `segments` is NULL,
 * and reads the columns that it needs.  Free the model and the frame either way. */
bool tvseg_plan_load(const struct tvseg_plan_request *request,
                     const struct tvseg_segments *segments, struct tvseg_reader *reader,
                     struct tvseg_markov *model, struct tvseg_plan_data *data,
                     struct tvseg_notes *notes, struct tvseg_error *error);

#endif
