/* Warnings about a request that is valid, but probably not what was meant. */
#ifndef TVSEG_FIT_ADVICE_H
#define TVSEG_FIT_ADVICE_H

#include "fit/sample.h"

/* Notes the options that have no effect on these terms, and columns with too many classes.  It
 * takes no time, so call it before the fits. */
void tvseg_fit_advise(const struct tvseg_request *request, const struct tvseg_terms *terms,
                      struct tvseg_notes *notes);

/* For a convex fit that has proved slow: notes what would be quicker. */
void tvseg_fit_advise_quicker(const struct tvseg_sample *sample, struct tvseg_notes *notes);

#endif
