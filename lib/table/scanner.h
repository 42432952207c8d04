/* The rows of one passage.  Passages stand alone, so each thread can have a scanner. */
#ifndef TVSEG_TABLE_SCANNER_H
#define TVSEG_TABLE_SCANNER_H

#include "table/columns.h"
#include "table/file.h"

/* Set `file` and `columns`, and zero the rest. */
struct tvseg_scanner {
    const struct tvseg_file *file;
    const struct tvseg_columns *columns;
    struct tvseg_passage passage;
    const struct tvseg_cell *cells; /* of the current row, one for each column */
    size_t line;                    /* of the current row, from 1 in the passage */
    size_t lines;                   /* read so far in the passage */
    struct tvseg_error fault;       /* the cause alone, since the line in the file isn't known */

    size_t offset;
    struct tvseg_fields fields;
    struct tvseg_cell *arranged;
};

/* Starts on a new passage. */
void tvseg_scanner_rewind(struct tvseg_scanner *scanner);
void tvseg_scanner_free(struct tvseg_scanner *scanner);

/* False at the passage's end, or on a fault. */
bool tvseg_scanner_next(struct tvseg_scanner *scanner);

/* A cell of the current row as a finite number, or NaN if it is missing; false on a fault. */
bool tvseg_scanner_number(struct tvseg_scanner *scanner, size_t column, double *value);
bool tvseg_scanner_is_missing(const struct tvseg_scanner *scanner, size_t column);

/* Records a fault in a cell: `column "x": "-1" ` and then `cause`.  Returns false. */
bool tvseg_scanner_refuse(struct tvseg_scanner *scanner, size_t column, const char *cause);

/* Puts the fault in `error`, with its place; the file's count of lines must have reached the
 * passage.  Returns false. */
bool tvseg_scanner_report(const struct tvseg_scanner *scanner, struct tvseg_error *error);

#endif
