/* One file of an input: its layout, and then its rows as passages of text that stand alone. */
#ifndef TVSEG_TABLE_FILE_H
#define TVSEG_TABLE_FILE_H

#include "table/fields.h"
#include "table/layout.h"
#include "table/source.h"
#include "table/writer.h"

struct tvseg_file {
    struct tvseg_source source;
    struct tvseg_layout layout;
    bool is_hurried;   /* the layout was judged on the few rows that a live stream had sent */
    size_t *order;     /* for each of the input's columns, its place here; NULL if the same */
    size_t lines_read; /* above the next passage; whoever reads a passage adds its lines */
    struct tvseg_fields fields;
    struct tvseg_notes *notes;
};

/* Whole records, padded like a source's text.  Zeroed, it is empty. */
struct tvseg_passage {
    struct tvseg_text text;
    bool is_overlong; /* the line after it is beyond the limit */
};

/* Fails if there are no rows.  Close the file either way. */
bool tvseg_file_open(struct tvseg_file *file, const char *path, const struct tvseg_dialect *dialect,
                     struct tvseg_notes *notes, struct tvseg_error *error);
void tvseg_file_close(struct tvseg_file *file);

/* Whether there may be another passage. */
bool tvseg_file_has_more(const struct tvseg_file *file);

/* Replaces the passage by the next one: about `size` bytes, or less, even nothing, if the input
 * pauses.  If it has to wait, it first flushes `out`, which may be NULL. */
bool tvseg_file_next_passage(struct tvseg_file *file, size_t size, struct tvseg_passage *passage,
                             struct tvseg_writer *out, struct tvseg_error *error);

#endif
