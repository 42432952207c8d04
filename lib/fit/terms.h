/* The part that each column plays in the model: the same for all series of a run. */
#ifndef TVSEG_FIT_TERMS_H
#define TVSEG_FIT_TERMS_H

#include "fit/request.h"
#include "numeric/circle.h"
#include "table/frame.h"

/* Far past what the data of one segment could determine; the output has a column for each. */
enum { TVSEG_MOST_PARAMETERS = 1000000 };

/* For classes on regressors, where each estimate solves dense systems of this size. */
enum { TVSEG_MOST_LOGITS = 1024 };

/* A regressor other than the intercept. */
struct tvseg_regressor {
    char *name;
    size_t column; /* TVSEG_NONE for the trend, which is the row number */
    size_t part;   /* the class that it indicates, an angle's coordinate, or else TVSEG_NONE */
};

struct tvseg_terms {
    const struct tvseg_frame *frame;
    struct tvseg_selection responses, regressor_columns;
    size_t weight, exposure;      /* columns, or TVSEG_NONE */
    enum tvseg_load *load;        /* for each column */
    struct tvseg_circle *circles; /* the same */
    bool open_form;               /* `auto` chooses the model too */
    bool has_classes;             /* the response is one column of them */

    /* Known once the rows are read. */
    struct tvseg_regressor *regressors; /* the trend, if any, is last */
    size_t regressor_count;
    const char **outputs; /* the names of the responses, their coordinates, or the classes */
    const char **response_names;
    struct tvseg_circle *response_circles;
    size_t output_count;
    struct tvseg_pool pool;
};

/* Chooses the columns, and reads them into `frame`.  Free the frame and the pool either way. */
bool tvseg_terms_load(const struct tvseg_request *request, struct tvseg_reader *reader,
                      struct tvseg_frame *frame, struct tvseg_terms *terms,
                      struct tvseg_notes *notes, struct tvseg_error *error);

bool tvseg_terms_is_response_lag(const struct tvseg_terms *terms,
                                 const struct tvseg_column *column);

#endif
