/* A fit takes rows as evenly spaced.  This says when that matters and is far from true. */
#ifndef TVSEG_FIT_SPACING_H
#define TVSEG_FIT_SPACING_H

#include "fit/sample.h"
#include "select/auto.h"

void tvseg_note_uneven_time(const struct tvseg_sample *sample, const struct tvseg_form *form,
                            struct tvseg_notes *notes);

#endif
