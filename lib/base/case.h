/* Upper and lower case, in any script. */
#ifndef TVSEG_BASE_CASE_H
#define TVSEG_BASE_CASE_H

#include "base/error.h"
#include "base/names.h"

/* Notes the first two labels of a file's column that differ only in case, if any do. */
void tvseg_note_case_twins(const struct tvseg_names *labels, const char *file, const char *column,
                           struct tvseg_notes *notes);

#endif
