/* The inside of a reader, which the frame's loader shares. */
#ifndef TVSEG_TABLE_READER_STATE_H
#define TVSEG_TABLE_READER_STATE_H

#include "table/keys.h"
#include "table/reader.h"
#include "table/scanner.h"

struct tvseg_reader {
    struct tvseg_input input;
    struct tvseg_dialect dialect;
    struct tvseg_notes *notes;
    struct tvseg_error *error;
    struct tvseg_names names, former_names; /* of the columns */
    struct tvseg_columns columns;
    struct tvseg_keys keys;
    struct tvseg_file file;  /* the current one */
    struct tvseg_melt *melt; /* if set, its reader has the file and the dialect */

    /* For reading a row at a time. */
    struct tvseg_scanner scanner;
    size_t rows_in_group, rows_taken;
    struct tvseg_row row;
    struct tvseg_text key;
    struct tvseg_writer *out; /* to flush on a pause */
    bool has_ended;
    size_t forgiven; /* faults */

    /* For tvseg_reader_seconds. */
    struct tvseg_stamps stamps;
    double zone;
    size_t stamped_files;
    struct tvseg_series_clock *clocks;
    size_t clock_count, clock_capacity;
};

/* Whether an option's duration can be measured on this input. */
bool tvseg_reader_check_time(const struct tvseg_reader *reader);

bool tvseg_reader_has_next_file(const struct tvseg_reader *reader);
bool tvseg_reader_open_next_file(struct tvseg_reader *reader);

#endif
