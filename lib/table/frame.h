/* A whole input in memory: the wanted columns of each series. */
#ifndef TVSEG_TABLE_FRAME_H
#define TVSEG_TABLE_FRAME_H

#include "base/names.h"
#include "table/reader.h"

enum tvseg_load {
    TVSEG_LOAD_NOTHING,
    TVSEG_LOAD_NUMBERS, /* finite, or NaN where missing */
    TVSEG_LOAD_COUNTS,  /* the same, but a negative value is an error with its line */
    TVSEG_LOAD_CLASSES, /* words or codes, as indices into the column's `classes`, or NaN */
    TVSEG_LOAD_TIMES,   /* the time column, kept as typed: see tvseg_series_time */
};

struct tvseg_times;

struct tvseg_series {
    char *name;
    const char *file;
    size_t file_index; /* among the input's */
    size_t rows;
    size_t rows_after; /* of the table, below the last value of a column that is a series */
    double **values;   /* for each column, `rows` values, or NULL; one may be taken, leaving NULL */
    char **keys;       /* for each column: its value if it is a key, else NULL */
    struct tvseg_times *times;
    double step; /* the usual seconds a row, if there is a --rate or a duration; else NaN */
};

struct tvseg_frame {
    const struct tvseg_columns *columns; /* the reader's, which must outlive the frame */
    struct tvseg_names *classes;         /* for each column, in order of first appearance */
    struct tvseg_series *series;
    size_t series_count;
    double rate; /* the input's */
};

/* Reads all the rows, on all threads where it can.  `load` has an entry for each column.  Notes
 * how many values were missing, and time that runs backwards.  Free the frame either way. */
bool tvseg_frame_load(struct tvseg_reader *reader, const enum tvseg_load *load,
                      struct tvseg_frame *frame);
void tvseg_frame_free(struct tvseg_frame *frame);

/* The time of a row (from 0), as it was typed. */
struct tvseg_cell tvseg_series_time(const struct tvseg_series *series, size_t row);

/* The time of each row in seconds, or NaN, from --rate or else the loaded time column; NULL if
 * there is neither.  The caller frees it. */
double *tvseg_series_seconds(const struct tvseg_frame *frame, const struct tvseg_series *series);

#endif
