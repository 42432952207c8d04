/* What one column's values in one step of time come to. */
#ifndef TVSEG_TABLE_TALLY_H
#define TVSEG_TABLE_TALLY_H

#include "table/reader.h"

enum tvseg_take {
    TVSEG_TAKE_MEAN,
    TVSEG_TAKE_MEDIAN,
    TVSEG_TAKE_SUM,
    TVSEG_TAKE_MIN,
    TVSEG_TAKE_MAX,
    TVSEG_TAKE_FIRST,
    TVSEG_TAKE_LAST,
    TVSEG_TAKE_COUNT,
};

/* In that order, and ending with NULL. */
extern const char *const tvseg_take_names[];

/* Zeroed, it is empty. */
struct tvseg_tally {
    size_t count;
    double first, sum; /* the sum is of differences from the first, so an offset costs no digits */
    double low, high;
    double *values; /* for the median alone */
    size_t capacity;
    struct tvseg_writer cell; /* the first or the last, which may be a word */
};

/* Adds a cell of the reader's current row, unless it is missing. */
bool tvseg_tally_add(struct tvseg_tally *tally, enum tvseg_take take, struct tvseg_reader *reader,
                     size_t column);

/* Writes the result, or NaN if there was no value, and empties the tally. */
void tvseg_tally_write(struct tvseg_tally *tally, enum tvseg_take take, struct tvseg_writer *out);

void tvseg_tally_free(struct tvseg_tally *tally);

#endif
