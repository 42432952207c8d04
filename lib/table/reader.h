/* The one reader of tables: any dialect, any number of files, a row at a time. */
#ifndef TVSEG_TABLE_READER_H
#define TVSEG_TABLE_READER_H

#include "base/error.h"
#include "table/cell.h"
#include "table/columns.h"
#include "table/input.h"
#include "table/stamp.h"
#include "table/writer.h"

/* Valid until the next row is read. */
struct tvseg_row {
    const struct tvseg_cell *cells; /* one for each column */
    size_t series;                  /* from 0, in order of first appearance */
    const char *file;               /* valid until the reader is closed */
    size_t line;
};

struct tvseg_reader;

/* Reads far enough to know the dialect and the columns, but for a `live` input doesn't wait for
 * more than a header and a row.  NULL on failure, which includes a terminal and a table with no
 * rows.  The reader keeps `notes` and `error`, and uses them in all later calls. */
struct tvseg_reader *tvseg_reader_open(const struct tvseg_input *input, struct tvseg_notes *notes,
                                       struct tvseg_error *error);
void tvseg_reader_close(struct tvseg_reader *reader);

/* The caller may change a column's role. */
struct tvseg_columns *tvseg_reader_columns(struct tvseg_reader *reader);

/* The next row; NULL at the end, or on failure, which sets the error's status. */
const struct tvseg_row *tvseg_reader_next(struct tvseg_reader *reader);

/* A cell of the current row as a finite number, or NaN if it is missing. */
bool tvseg_reader_number(struct tvseg_reader *reader, size_t column, double *value);
bool tvseg_reader_check_number(struct tvseg_reader *reader, size_t column); /* without the value */
bool tvseg_reader_is_missing(const struct tvseg_reader *reader, size_t column);

/* How the current file writes its times, as far as its first rows show, for tvseg_stamp_seconds.
 * There must be a time column.  A loaded series knows better: see times.h. */
struct tvseg_stamps tvseg_reader_stamps(const struct tvseg_reader *reader);

/* The current row's time, from --rate or else the time column; NaN if it has none, and a failure if
 * its cell is no time.  Call it once for each row. */
bool tvseg_reader_seconds(struct tvseg_reader *reader, double *seconds);

/* After that call: the zone of the time, as tvseg_date_parse_zoned gives it, and how it was read.
 */
double tvseg_reader_zone(const struct tvseg_reader *reader);
const struct tvseg_stamps *tvseg_reader_seconds_stamps(const struct tvseg_reader *reader);

/* The usual seconds a row, from --rate or else the first rows of the file's first series; NaN if
 * they don't show it. */
double tvseg_reader_step(const struct tvseg_reader *reader);

/* Fails with `file:line: column "x": "-1" ` and then `cause`, for a cell of the current row. */
bool tvseg_reader_refuse(struct tvseg_reader *reader, size_t column, const char *cause);

/* Turns the failure of one of the calls above into a note, which ends with the `remedy`.  After the
 * first few, ever fewer are told. */
void tvseg_reader_forgive(struct tvseg_reader *reader, const char *remedy);

/* How many faults that has been done for, with the lines that an unattended input passed over. */
size_t tvseg_reader_forgiven(const struct tvseg_reader *reader);

/* The value of `series` in the output: unique among this input's series. */
const char *tvseg_reader_series_name(const struct tvseg_reader *reader, size_t series);

/* Has `out` flushed whenever the reader is about to wait for input. */
void tvseg_reader_flush_on_pause(struct tvseg_reader *reader, struct tvseg_writer *out);

/* For tools that pass rows through: write the input's header or the current row, in our own
 * dialect, leaving the row open.  `omit` is NULL or has a flag for each column. */
void tvseg_reader_copy_header(const struct tvseg_reader *reader, const bool *omit,
                              struct tvseg_writer *out);
void tvseg_reader_copy_row(const struct tvseg_reader *reader, const bool *omit,
                           struct tvseg_writer *out);

/* One cell of that row.  A number keeps its digits, with a plain point, or is NaN; `series` has the
 * series' full name; the rest is as typed. */
void tvseg_reader_copy_cell(const struct tvseg_reader *reader, size_t column,
                            struct tvseg_writer *out);

/* Whether such tools must add `series` as their last column: the input has none, and is
 * several files or has a --name. */
bool tvseg_reader_adds_series(const struct tvseg_reader *reader);

#endif
