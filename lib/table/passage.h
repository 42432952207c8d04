/* A file's rows, as pieces of text that can each be read without the others. */
#ifndef TVSEG_TABLE_PASSAGE_H
#define TVSEG_TABLE_PASSAGE_H

#include "table/file.h"
#include "table/writer.h"

/* Whole records, padded like a source's text.  Zeroed, it is empty. */
struct tvseg_passage {
    struct tvseg_text text;
    bool is_overlong; /* the line after it is beyond the limit */
};

/* Whether there may be another passage. */
bool tvseg_file_has_more(const struct tvseg_file *file);

/* Replaces the passage by the next one: about `size` bytes, or fewer if the input
 * pauses or ends.  If it has to wait, it first flushes `out`, which may be NULL. */
bool tvseg_file_next_passage(struct tvseg_file *file, size_t size, struct tvseg_passage *passage,
                             struct tvseg_writer *out, struct tvseg_error *error);

#endif
