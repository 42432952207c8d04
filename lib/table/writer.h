/* TSV out, a cell at a time.  A failed write is remembered, and reported when the file closes. */
#ifndef TVSEG_TABLE_WRITER_H
#define TVSEG_TABLE_WRITER_H

#include <stdbool.h>

#include "base/text.h"

/* Zeroed, it collects its rows in memory, which lets threads format rows apart. */
struct tvseg_writer {
    struct tvseg_text buffer;
    bool has_file;
    int file;    /* a descriptor */
    int failure; /* the errno of the first failed write; a long loop should stop on it */
    int digits;  /* significant ones; 0 for the default */
    bool in_row;
};

/* Text stays one cell: tabs, line breaks and other control characters become visible escapes. */
void tvseg_write_cell(struct tvseg_writer *out, const char *text, size_t length);
void tvseg_write_text(struct tvseg_writer *out, const char *text);
void tvseg_write_printf(struct tvseg_writer *out, const char *format, ...) TVSEG_PRINTF(2);

void tvseg_write_count(struct tvseg_writer *out, size_t count);
void tvseg_write_number(struct tvseg_writer *out, double value);

/* With the digits that it takes to show differences of size `spread` beside `value`. */
void tvseg_write_level(struct tvseg_writer *out, double value, double spread);

/* With the digits that it takes to read back the same double. */
void tvseg_write_exact(struct tvseg_writer *out, double value);

void tvseg_write_end_row(struct tvseg_writer *out);

/* Bytes as they are: rows from another writer, or a plot. */
void tvseg_write_bytes(struct tvseg_writer *out, const char *bytes, size_t count);

/* For cells that are kept for later: empties a writer that has no file, and writes the cells of its
 * open row. */
void tvseg_writer_clear(struct tvseg_writer *cells);
void tvseg_write_cells(struct tvseg_writer *out, const struct tvseg_writer *cells);

void tvseg_writer_flush(struct tvseg_writer *out);
void tvseg_writer_free(struct tvseg_writer *out);

#endif
