/* Cutting text into records, and records into cells.
 *
 * The text is a source's: its lines end in '\n', and it is padded.  A record is a line, or
 * several if a quoted cell holds line breaks.  The delimiter ' ' means any run of blanks. */
#ifndef TVSEG_TABLE_FIELDS_H
#define TVSEG_TABLE_FIELDS_H

#include <csv.h>

#include "base/text.h"
#include "table/cell.h"

/* The cells of one record, valid until the next split.  Zeroed, it is empty. */
struct tvseg_fields {
    struct tvseg_cell *cells;
    size_t count, capacity;
    size_t lines; /* that the record takes */

    struct tvseg_text repaired; /* the cells, if they are not parts of the record as it stands */
    struct tvseg_text scratch;
    struct csv_parser parser;
    bool has_parser;
};

/* Splits the record at `at`, and returns where the next one starts.  NULL if a quote is opened
 * and not closed before `end`.  A blank line is one empty cell. */
const char *tvseg_fields_split(struct tvseg_fields *fields, const char *at, const char *end,
                               char delimiter);
void tvseg_fields_free(struct tvseg_fields *fields);

/* The end of the last record that is sure to be whole, or `start`.  `end` may be within a line. */
const char *tvseg_whole_records(const char *start, const char *end, char delimiter);

/* The number of cells up to the last one that isn't empty. */
size_t tvseg_filled_width(const struct tvseg_cell *cells, size_t count);

#endif
