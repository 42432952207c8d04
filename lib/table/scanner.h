/* The rows of one passage.  Passages stand alone, so each thread can have a scanner. */
#ifndef TVSEG_TABLE_SCANNER_H
#define TVSEG_TABLE_SCANNER_H

#include "table/columns.h"
#include "table/passage.h"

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
    struct tvseg_cell *group; /* the cells of the rows last read, row by row */
    size_t group_line;

    struct tvseg_fields fields;
};

/* Starts on a new passage. */
void tvseg_scanner_rewind(struct tvseg_scanner *scanner);
void tvseg_scanner_free(struct tvseg_scanner *scanner);

/* Reads a group of rows, and returns how many: 0 at the passage's end, or on a fault.  Rows come in
 * groups so that splitting them, and parsing each column, are short loops of their own. */
size_t tvseg_scanner_read(struct tvseg_scanner *scanner);

/* Makes one of the group the current row. */
static inline void tvseg_scanner_select(struct tvseg_scanner *scanner, size_t row)
{
    scanner->cells = scanner->group + row * scanner->columns->count;
    scanner->line = scanner->group_line + row;
}

/* A cell of the current row as a finite number, or NaN if it is missing; false on a fault. */
bool tvseg_scanner_number(struct tvseg_scanner *scanner, size_t column, double *value);
bool tvseg_scanner_check_number(struct tvseg_scanner *scanner, size_t column);

/* The same for the first `rows` of the group.  Returns how many came before a fault, and adds
 * those that are missing to `missing`. */
size_t tvseg_scanner_numbers(struct tvseg_scanner *scanner, size_t column, size_t rows,
                             double *values, size_t *missing);

bool tvseg_scanner_is_missing(const struct tvseg_scanner *scanner, size_t column);

/* Records a fault in a cell: `column "x": "-1" ` and then `cause`.  Returns false. */
bool tvseg_scanner_refuse(struct tvseg_scanner *scanner, size_t column, const char *cause);

/* Puts the fault in `error`, with its place; the file's count of lines must have reached the
 * passage.  Returns false. */
bool tvseg_scanner_report(const struct tvseg_scanner *scanner, struct tvseg_error *error);

#endif
