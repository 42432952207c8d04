/* --each-column: a wide table read as a long one.
 *
 *     date  a  b  commit          date  column  value  commit
 *     d1    1     c1       ->     d1    a       1      c1
 *     d2    2  5  c2              d2    a       2      c2
 *                                 d2    b       5      c2
 *
 * The long table has a reader of its own, over the wide one's, so that no tool need know.  A
 * column's series runs from its first value to its last. */
#ifndef TVSEG_TABLE_MELT_H
#define TVSEG_TABLE_MELT_H

#include "base/memory.h"
#include "table/frame.h"

struct tvseg_melt {
    struct tvseg_reader *wide;
    struct tvseg_selection melted; /* columns of the wide table */
    size_t key, value;             /* `column` and `value`, in the long one */
    size_t width;                  /* of `value` and its lags, which follow it */
    size_t *own;                   /* for each melted column, its `width` columns in the wide one */
    size_t *shared;                /* for each long column, the wide one, or TVSEG_NONE */
    struct tvseg_cell *cells;      /* of the long row */
    struct tvseg_cell *names;      /* of the melted columns, padded */
    struct tvseg_pool pool;

    /* For reading a row at a time. */
    struct tvseg_melt_series *series; /* of the wide table */
    size_t series_count, series_capacity;
    const struct tvseg_row *row;
    size_t next, held;
};

/* The reader of the long table, which owns `wide`; or `wide` itself if that is long already.  On
 * failure it is NULL, and `wide` is closed. */
struct tvseg_reader *tvseg_melt_open(struct tvseg_reader *wide, const struct tvseg_input *input);
void tvseg_melt_free(struct tvseg_melt *melt);

/* The wide table's column behind a long one, for the melted column of this index. */
static inline size_t tvseg_melt_source(const struct tvseg_melt *melt, size_t index, size_t column)
{
    size_t own = column - melt->value;
    return own < melt->width ? melt->own[index * melt->width + own] : melt->shared[column];
}

const struct tvseg_row *tvseg_melt_next(struct tvseg_reader *reader);
void tvseg_melt_forget_rows(struct tvseg_melt *melt);

/* What to load of the wide table; the caller frees it. */
enum tvseg_load *tvseg_melt_load(const struct tvseg_reader *reader, const enum tvseg_load *load);

/* Moves the wide frame's values into the long one, and counts those missing in each column. */
void tvseg_melt_frame(struct tvseg_reader *reader, const enum tvseg_load *load,
                      struct tvseg_frame *wide, struct tvseg_frame *frame, size_t *missing);

#endif
