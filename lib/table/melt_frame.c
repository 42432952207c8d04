/* The long table in memory.  The wide one is loaded, on all threads, and its columns change hands.
 */
#include <math.h>
#include <stdlib.h>

#include "table/melt.h"
#include "table/reader_state.h"
#include "table/times.h"

struct split {
    struct tvseg_reader *reader;
    const enum tvseg_load *load;
    struct tvseg_frame *wide, *frame;
    size_t *missing;
};

enum tvseg_load *tvseg_melt_load(const struct tvseg_reader *reader, const enum tvseg_load *load)
{
    const struct tvseg_melt *melt = reader->melt;
    enum tvseg_load *wide = tvseg_alloc(melt->wide->columns.count, sizeof *wide);
    for (size_t index = 0; index < melt->melted.count; index++) {
        for (size_t i = 0; i < reader->columns.count; i++)
            if (i != melt->key)
                wide[tvseg_melt_source(melt, index, i)] = load[i];
        /* Its values say where the series starts and ends. */
        if (load[melt->value] == TVSEG_LOAD_NOTHING)
            wide[melt->melted.at[index]] =
                reader->columns.at[melt->value].numeric ? TVSEG_LOAD_NUMBERS : TVSEG_LOAD_CLASSES;
    }
    return wide;
}

static void name_series(const struct split *split, const struct tvseg_series *from, size_t index,
                        struct tvseg_series *series)
{
    struct tvseg_reader *reader = split->reader;
    const struct tvseg_melt *melt = reader->melt;
    for (size_t i = 0; i < reader->keys.columns.count; i++) {
        size_t key = reader->keys.columns.at[i];
        series->keys[key] = tvseg_string("%s", key == melt->key ? melt->names[index].text
                                                                : from->keys[melt->shared[key]]);
        melt->cells[key] = tvseg_cell_of(series->keys[key]);
    }
    while (reader->keys.file < from->file_index)
        tvseg_keys_next_file(&reader->keys);
    size_t number =
        tvseg_keys_series(&reader->keys, tvseg_key_of(&reader->keys, melt->cells, &reader->key));
    series->name = tvseg_string("%s", reader->keys.names.names[number]);
}

static double *take_values(const struct split *split, struct tvseg_series *from, size_t index,
                           size_t column, size_t start, size_t rows)
{
    const struct tvseg_melt *melt = split->reader->melt;
    size_t source = tvseg_melt_source(melt, index, column);
    double *wide = from->values[source];
    if (!wide)
        return NULL;
    bool is_shared = melt->shared[column] != TVSEG_NONE;
    double *values = is_shared ? tvseg_resize(NULL, rows, sizeof *values) : wide;
    if (!is_shared)
        from->values[source] = NULL;
    for (size_t row = 0; row < rows; row++) {
        values[row] = wide[start + row];
        if (isnan(values[row])) {
            split->missing[column]++;
        } else if (split->load[column] == TVSEG_LOAD_CLASSES) {
            const char *class = split->wide->classes[source].names[(size_t)values[row]];
            values[row] =
                (double)tvseg_names_add(&split->frame->classes[column], class, strlen(class));
        }
    }
    return values;
}

static void add_series(const struct split *split, struct tvseg_series *from, size_t index)
{
    const struct tvseg_melt *melt = split->reader->melt;
    const double *values = from->values[melt->melted.at[index]];
    size_t start = 0, end = from->rows, width = split->frame->columns->count;
    while (start < end && isnan(values[start]))
        start++;
    while (start < end && isnan(values[end - 1]))
        end--;
    if (start == end)
        return;
    struct tvseg_series *series = &split->frame->series[split->frame->series_count++];
    *series = (struct tvseg_series){
        .file = from->file,
        .file_index = from->file_index,
        .rows = end - start,
        .rows_after = from->rows - end,
        .values = tvseg_alloc(width, sizeof *series->values),
        .keys = tvseg_alloc(width, sizeof *series->keys),
        .times = from->times ? tvseg_times_share(from->times, start, end) : NULL};
    name_series(split, from, index, series);
    for (size_t i = 0; i < width; i++)
        if (i != melt->key && split->load[i])
            series->values[i] = take_values(split, from, index, i, start, series->rows);
}

void tvseg_melt_frame(struct tvseg_reader *reader, const enum tvseg_load *load,
                      struct tvseg_frame *wide, struct tvseg_frame *frame, size_t *missing)
{
    const struct split split = {reader, load, wide, frame, missing};
    size_t melted = reader->melt->melted.count;
    frame->series = tvseg_alloc(wide->series_count * melted, sizeof *frame->series);
    for (size_t i = 0; i < wide->series_count; i++)
        for (size_t index = 0; index < melted; index++)
            add_series(&split, &wide->series[i], index);
}
