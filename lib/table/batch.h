/* The wanted columns of one passage, parsed on some thread and waiting to join the frame. */
#ifndef TVSEG_TABLE_BATCH_H
#define TVSEG_TABLE_BATCH_H

#include "table/frame.h"
#include "table/keys.h"
#include "table/scanner.h"

/* Neighbouring rows of one series. */
struct tvseg_run {
    size_t end;       /* after its last row */
    size_t key_end;   /* in `keys`; its key starts where the previous one ends */
    size_t times_end; /* in `times`, likewise */
};

struct tvseg_batch_column {
    size_t column;
    enum tvseg_load load;
    double *values;
    struct tvseg_names classes; /* of this batch alone */
    size_t missing;
};

struct tvseg_batch {
    struct tvseg_batch_column *columns; /* those with values */
    size_t column_count;
    size_t time; /* the column of times to keep, or TVSEG_NONE */
    size_t rows, row_capacity;
    struct tvseg_run *runs;
    size_t run_count, run_capacity;
    struct tvseg_text keys, times, scratch;
};

struct tvseg_batch tvseg_batch_create(const enum tvseg_load *load, size_t column_count);
void tvseg_batch_free(struct tvseg_batch *batch);

/* Replaces the batch's rows by those of the scanner's passage.  False on the scanner's fault. */
bool tvseg_batch_parse(struct tvseg_batch *batch, struct tvseg_scanner *scanner,
                       const struct tvseg_keys *keys);

#endif
