/* Every series of an input, fitted on all threads and written in order. */
#ifndef TVSEG_FIT_BATCH_H
#define TVSEG_FIT_BATCH_H

#include "fit/terms.h"

struct tvseg_fit_batch {
    const struct tvseg_request *request;
    const struct tvseg_terms *terms;
    struct tvseg_writer *out, *report; /* the report may be NULL */
    /* Called from any thread as fits end, and with a `detail` during a long one. */
    void (*progress)(void *context, size_t done, size_t total, const char *detail);
    void *context;
};

/* A fit that fails is left out, with a line in `failures` that names its series.  Returns how
 * many were written.  The first series to prove slow adds a note at once, from its own thread. */
size_t tvseg_fit_batch_run(const struct tvseg_fit_batch *batch, struct tvseg_notes *notes,
                           struct tvseg_notes *failures);

#endif
