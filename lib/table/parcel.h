/* The wanted columns of one passage, parsed on some thread and waiting to join the frame. */
#ifndef TVSEG_TABLE_PARCEL_H
#define TVSEG_TABLE_PARCEL_H

#include "table/frame.h"
#include "table/keys.h"
#include "table/scanner.h"

/* Neighbouring rows of one series. */
struct tvseg_parcel_run {
    size_t end;       /* after its last row */
    size_t key_end;   /* in `keys`; its key starts where the previous one ends */
    size_t times_end; /* in `times`, likewise */
};

struct tvseg_parcel_column {
    size_t column;
    enum tvseg_load load;
    double *values;
    struct tvseg_names classes; /* of this parcel alone */
    size_t missing;
};

struct tvseg_parcel {
    struct tvseg_parcel_column *columns; /* those with values */
    size_t column_count;
    size_t time; /* the column of times to keep, or TVSEG_NONE */
    size_t rows, row_capacity;
    struct tvseg_parcel_run *runs;
    size_t run_count, run_capacity;
    struct tvseg_text keys, times; /* each with a line end */

    struct tvseg_cell key; /* of the last run */
    struct tvseg_text scratch;
};

struct tvseg_parcel tvseg_parcel_create(const enum tvseg_load *load, size_t width);
void tvseg_parcel_free(struct tvseg_parcel *parcel);

/* Replaces the parcel's rows by those of the scanner's passage.  False on the scanner's fault. */
bool tvseg_parcel_parse(struct tvseg_parcel *parcel, struct tvseg_scanner *scanner,
                        const struct tvseg_keys *keys);

#endif
