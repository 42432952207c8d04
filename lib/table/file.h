/* One file of an input: opened, with its layout recognised and its heading read. */
#ifndef TVSEG_TABLE_FILE_H
#define TVSEG_TABLE_FILE_H

#include "table/fields.h"
#include "table/layout.h"
#include "table/source.h"

struct tvseg_file {
    struct tvseg_source source;
    struct tvseg_layout layout;
    bool is_hurried;   /* the layout was judged on the few rows that a live stream had sent */
    bool is_by_lines;  /* each stands alone: no quote joins two, and none is a footer */
    size_t *order;     /* for each of the input's columns, its place here; NULL if the same */
    size_t lines_read; /* above the next passage; whoever reads a passage adds its lines */
    struct tvseg_fields fields;
    struct tvseg_notes *notes;
};

/* Fails if there are no rows.  Close the file either way. */
bool tvseg_file_open(struct tvseg_file *file, const char *path, const struct tvseg_dialect *dialect,
                     struct tvseg_notes *notes, struct tvseg_error *error);
void tvseg_file_close(struct tvseg_file *file);

#endif
