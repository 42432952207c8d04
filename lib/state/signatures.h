/* The signatures that a segment table has for the segments that were cut by shape. */
#ifndef TVSEG_STATE_SIGNATURES_H
#define TVSEG_STATE_SIGNATURES_H

#include "shape/signature.h"
#include "state/statistics.h"

/* Sets the subjects' `signatures`, where a segment's model is shape and the column is there. */
bool tvseg_signatures_read(struct tvseg_statistics *statistics, struct tvseg_error *error);

/* If that column holds signatures, writes their average over the members, by rows. */
bool tvseg_signatures_write_pooled(const struct tvseg_statistics *statistics, size_t column,
                                   struct tvseg_members members, struct tvseg_writer *out);

/* Leaves the table's trailing columns of signatures out of the output.  Scripts find `state` both
 * as the last column and by its number, so no new column may come before it or after it. */
void tvseg_signatures_withhold(struct tvseg_statistics *statistics);

/* Notes it if a series was cut by shape, and the table has no signatures. */
void tvseg_signatures_note_missing(const struct tvseg_statistics *statistics,
                                   struct tvseg_notes *notes);

#endif
