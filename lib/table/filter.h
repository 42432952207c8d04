/* What the row filters share: rows in and out one for one, and each series' recent past. */
#ifndef TVSEG_TABLE_FILTER_H
#define TVSEG_TABLE_FILTER_H

#include "table/reader.h"

/* More than a week of seconds. */
enum { TVSEG_LONGEST_LAG = 1000000 };

struct tvseg_past;

/* Zeroed, it can be closed. */
struct tvseg_filter {
    struct tvseg_reader *reader;
    const struct tvseg_columns *columns;
    struct tvseg_selection chosen; /* the columns to work on */
    bool *is_chosen;               /* for each column */
    struct tvseg_writer *out;

    void (*release)(void *item); /* called on each remembered item at the close, if set */

    bool adds_series;
    const struct tvseg_row *row;
    size_t series;            /* of the current row */
    struct tvseg_past *pasts; /* for each series */
    size_t past_count, past_capacity;
    size_t depth, item_size;
};

/* Chooses the columns in `list`, or the measured ones if that is NULL. */
bool tvseg_filter_open(struct tvseg_filter *filter, struct tvseg_input input, const char *list,
                       struct tvseg_writer *out, struct tvseg_notes *notes,
                       struct tvseg_error *error);
void tvseg_filter_close(struct tvseg_filter *filter);

/* The two halves of opening, for a filter that may choose no column. */
bool tvseg_filter_open_bare(struct tvseg_filter *filter, struct tvseg_input input,
                            struct tvseg_writer *out, struct tvseg_notes *notes,
                            struct tvseg_error *error);
bool tvseg_filter_choose(struct tvseg_filter *filter, const char *list, struct tvseg_notes *notes,
                         struct tvseg_error *error);

/* Before the first row: gives each series a ring of `depth` slots, with an item for each chosen
 * column in each.  Items start zeroed. */
void tvseg_filter_remember(struct tvseg_filter *filter, size_t depth, size_t item_size);

/* False at the end of the input, if it is at fault, or if the output has failed. */
bool tvseg_filter_next(struct tvseg_filter *filter);

/* Whether the current row's series has a row `lag` rows before it. */
bool tvseg_filter_has_past(const struct tvseg_filter *filter, size_t lag);

/* The items of that row.  The current row's slot is also that of the row `depth` rows before. */
void *tvseg_filter_slot(const struct tvseg_filter *filter, size_t lag);

/* These add `series` if it is needed. */
void tvseg_filter_end_header(const struct tvseg_filter *filter);
void tvseg_filter_end_row(const struct tvseg_filter *filter);

#endif
