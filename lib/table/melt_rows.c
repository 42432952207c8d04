/* The long table, a row at a time.  A missing value belongs to its column's series only if a value
 * follows, so its row is held back until one does. */
#include <stdlib.h>

#include "base/size.h"
#include "table/melt.h"
#include "table/plain.h"
#include "table/reader_state.h"

/* A live stream may never bring that value.  Beyond this many rows, gaps are passed on as they are,
 * which bounds the memory. */
enum { MOST_HELD = 1 << 16 };

struct strand {
    size_t series; /* in the long table, plus 1; 0 before the column's first value */
    size_t gap;    /* how many of the last rows held it has yet to pass on */
};

struct held_row {
    size_t offset, line;
};

struct tvseg_melt_series {
    struct strand *strands; /* for each melted column */
    struct tvseg_text text; /* the held rows' shared cells, each followed by a tab */
    struct held_row *held;
    size_t held_count, held_capacity;
};

void tvseg_melt_forget_rows(struct tvseg_melt *melt)
{
    for (size_t i = 0; i < melt->series_count; i++) {
        free(melt->series[i].strands);
        free(melt->series[i].held);
        tvseg_text_free(&melt->series[i].text);
    }
    melt->series_count = melt->held = 0;
}

static struct tvseg_melt_series *current_series(struct tvseg_melt *melt)
{
    const struct tvseg_keys *keys = &melt->wide->keys;
    size_t index = melt->row->series - (keys->names.count - keys->in_file.count);
    if (index == melt->series_count) {
        melt->series = tvseg_grow(melt->series, &melt->series_capacity, ++melt->series_count,
                                  sizeof *melt->series);
        melt->series[index] = (struct tvseg_melt_series){
            .strands = tvseg_alloc(melt->melted.count, sizeof(struct strand))};
    }
    return &melt->series[index];
}

/* After a wide row: keeps it if any column has a gap, and otherwise lets the held ones go. */
static void hold_row(struct tvseg_reader *reader)
{
    struct tvseg_melt *melt = reader->melt;
    struct tvseg_melt_series *series = current_series(melt);
    size_t longest = 0;
    for (size_t i = 0; i < melt->melted.count; i++)
        longest = tvseg_more(longest, series->strands[i].gap);
    if (longest <= 1) {
        melt->held -= series->held_count;
        series->held_count = series->text.length = 0;
    }
    if (longest == 0)
        return;
    series->held = tvseg_grow(series->held, &series->held_capacity, series->held_count + 1,
                              sizeof *series->held);
    series->held[series->held_count++] = (struct held_row){series->text.length, melt->row->line};
    melt->held++;
    for (size_t i = 0; i < reader->columns.count; i++) {
        if (melt->shared[i] == TVSEG_NONE)
            continue;
        struct tvseg_cell cell = melt->row->cells[melt->shared[i]];
        tvseg_text_append(&series->text, cell.text, cell.length);
        tvseg_text_append(&series->text, "\t", 1);
    }
    memset(tvseg_reserve_padded(&series->text, 0), 0, TVSEG_TEXT_PADDING);
}

static bool read_wide_row(struct tvseg_reader *reader)
{
    struct tvseg_melt *melt = reader->melt;
    if (melt->row)
        hold_row(reader);
    melt->next = 0;
    melt->wide->out = reader->out;
    melt->row = tvseg_reader_next(melt->wide);
    while (melt->row && reader->keys.file < melt->wide->keys.file) {
        tvseg_melt_forget_rows(melt);
        tvseg_keys_next_file(&reader->keys);
        for (size_t i = 0; i < reader->columns.count; i++)
            if (melt->shared[i] != TVSEG_NONE)
                reader->columns.at[i].notation = melt->wide->columns.at[melt->shared[i]].notation;
    }
    return melt->row != NULL;
}

/* Fills in the long row's cells, and returns its line. */
static size_t take_current(struct tvseg_reader *reader, size_t index)
{
    struct tvseg_melt *melt = reader->melt;
    for (size_t i = 0; i < reader->columns.count; i++)
        if (i != melt->key)
            melt->cells[i] = melt->row->cells[tvseg_melt_source(melt, index, i)];
    return melt->row->line;
}

/* The same for a row in a gap, whose lags are of no use without the value. */
static size_t take_held(struct tvseg_reader *reader, const struct tvseg_melt_series *series,
                        size_t back)
{
    static const char nothing[TVSEG_TEXT_PADDING];
    struct tvseg_melt *melt = reader->melt;
    const struct held_row *row = &series->held[series->held_count - back];
    struct tvseg_cell rest = {series->text.bytes + row->offset, series->text.length - row->offset};
    for (size_t i = 0; i < reader->columns.count; i++)
        melt->cells[i] = melt->shared[i] != TVSEG_NONE ? tvseg_key_take_cell(&rest)
                                                       : (struct tvseg_cell){nothing, 0};
    return row->line;
}

static const struct tvseg_row *present(struct tvseg_reader *reader, size_t index,
                                       struct strand *strand, size_t line)
{
    struct tvseg_melt *melt = reader->melt;
    melt->cells[melt->key] = melt->names[index];
    for (size_t i = melt->value; i < melt->value + melt->width; i++) {
        const struct tvseg_column *own = &melt->wide->columns.at[tvseg_melt_source(melt, index, i)];
        reader->columns.at[i].notation = own->notation;
        reader->columns.at[i].origin = own->name;
    }
    if (strand->series == 0)
        strand->series =
            1 + tvseg_keys_series(&reader->keys,
                                  tvseg_key_of(&reader->keys, melt->cells, &reader->key));
    reader->row = (struct tvseg_row){melt->cells, strand->series - 1, melt->row->file, line};
    reader->scanner.cells = melt->cells;
    /* A held line is before the passage; the sum wraps back when a fault is reported. */
    reader->scanner.line = line - melt->wide->file.lines_read;
    return &reader->row;
}

const struct tvseg_row *tvseg_melt_next(struct tvseg_reader *reader)
{
    struct tvseg_melt *melt = reader->melt;
    for (;; melt->next++) {
        if ((!melt->row || melt->next == melt->melted.count) && !read_wide_row(reader))
            return NULL;
        size_t index = melt->next, column = melt->melted.at[index];
        struct tvseg_melt_series *series = current_series(melt);
        struct strand *strand = &series->strands[index];
        bool is_missing = tvseg_reader_is_missing(melt->wide, column);
        if (is_missing && strand->series == 0)
            continue;
        if (is_missing && !(reader->input.live && melt->held >= MOST_HELD)) {
            strand->gap++;
            continue;
        }
        if (strand->gap > 0 && series->held)
            return present(reader, index, strand, take_held(reader, series, strand->gap--));
        melt->next++;
        return present(reader, index, strand, take_current(reader, index));
    }
}
