#include "table/filter.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/size.h"

/* A ring that grows to the filter's depth, so that a long lag costs a short series nothing. */
struct tvseg_past {
    char *slots;
    size_t capacity;
    size_t rows;    /* so far, with the current one */
    size_t current; /* its slot */
};

bool tvseg_filter_open_bare(struct tvseg_filter *filter, struct tvseg_input input,
                            struct tvseg_writer *out, struct tvseg_notes *notes,
                            struct tvseg_error *error)
{
    input.live = true;
    *filter = (struct tvseg_filter){.reader = tvseg_reader_open(&input, notes, error), .out = out};
    if (!filter->reader)
        return false;
    tvseg_reader_flush_on_pause(filter->reader, out);
    filter->columns = tvseg_reader_columns(filter->reader);
    filter->adds_series = tvseg_reader_adds_series(filter->reader);
    filter->is_chosen = tvseg_alloc(filter->columns->count, sizeof *filter->is_chosen);
    return true;
}

bool tvseg_filter_choose(struct tvseg_filter *filter, const char *list, struct tvseg_notes *notes,
                         struct tvseg_error *error)
{
    if (list ? !tvseg_columns_select(filter->columns, list, "-c", &filter->chosen, error)
             : !tvseg_columns_measured(filter->columns, &filter->chosen, notes, error))
        return false;
    for (size_t i = 0; i < filter->chosen.count; i++) {
        filter->is_chosen[filter->chosen.at[i]] = true;
        const struct tvseg_column *column = &filter->columns->at[filter->chosen.at[i]];
        if (column->role == TVSEG_ROLE_KEY)
            return TVSEG_MISUSE(error, "-c: column \"%s\" splits the table into series",
                                column->name);
    }
    return true;
}

bool tvseg_filter_open(struct tvseg_filter *filter, struct tvseg_input input, const char *list,
                       struct tvseg_writer *out, struct tvseg_notes *notes,
                       struct tvseg_error *error)
{
    return tvseg_filter_open_bare(filter, input, out, notes, error) &&
           tvseg_filter_choose(filter, list, notes, error);
}

void tvseg_filter_close(struct tvseg_filter *filter)
{
    for (size_t i = 0; i < filter->past_count; i++) {
        struct tvseg_past *past = &filter->pasts[i];
        for (size_t item = 0; filter->release && item < past->capacity * filter->chosen.count;
             item++)
            filter->release(past->slots + item * filter->item_size);
        free(past->slots);
    }
    free(filter->pasts);
    free(filter->chosen.at);

    free(filter->is_chosen);
    tvseg_reader_close(filter->reader);
    *filter = (struct tvseg_filter){0};
}

void tvseg_filter_remember(struct tvseg_filter *filter, size_t depth, size_t item_size)
{
    filter->depth = depth;
    filter->item_size = item_size;
}

static size_t slot_size(const struct tvseg_filter *filter)
{
    return filter->chosen.count * filter->item_size;
}

static void advance(const struct tvseg_filter *filter, struct tvseg_past *past)
{
    past->current = past->rows++ == 0 || past->current + 1 == filter->depth ? 0 : past->current + 1;
    if (past->current < past->capacity)
        return;
    size_t size = slot_size(filter);
    size_t capacity = tvseg_fewer(2 * past->capacity + 1, filter->depth);
    past->slots = tvseg_resize(past->slots, capacity, size);
    memset(past->slots + past->capacity * size, 0, (capacity - past->capacity) * size);
    past->capacity = capacity;
}

bool tvseg_filter_next(struct tvseg_filter *filter)
{
    const struct tvseg_row *row = filter->out->failure ? NULL : tvseg_reader_next(filter->reader);
    if (!row)
        return false;
    filter->row = row;
    filter->series = row->series;
    if (filter->depth == 0)
        return true;
    if (row->series == filter->past_count) {
        filter->pasts = tvseg_grow(filter->pasts, &filter->past_capacity, ++filter->past_count,
                                   sizeof *filter->pasts);
        filter->pasts[row->series] = (struct tvseg_past){0};
    }
    advance(filter, &filter->pasts[row->series]);
    return true;
}

bool tvseg_filter_has_past(const struct tvseg_filter *filter, size_t lag)
{
    return filter->pasts[filter->series].rows > lag;
}

void *tvseg_filter_slot(const struct tvseg_filter *filter, size_t lag)
{
    const struct tvseg_past *past = &filter->pasts[filter->series];
    size_t slot = past->current + (lag > past->current ? filter->depth : 0) - lag;
    return past->slots + slot * slot_size(filter);
}

void tvseg_filter_end_header(const struct tvseg_filter *filter)
{
    if (filter->adds_series)
        tvseg_write_text(filter->out, "series");
    tvseg_write_end_row(filter->out);
}

void tvseg_filter_end_row(const struct tvseg_filter *filter)
{
    if (filter->adds_series)
        tvseg_write_text(filter->out, tvseg_reader_series_name(filter->reader, filter->series));
    tvseg_write_end_row(filter->out);
}
