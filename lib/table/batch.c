#include "table/batch.h"

#include <math.h>
#include <stdlib.h>

struct tvseg_batch tvseg_batch_create(const enum tvseg_load *load, size_t column_count)
{
    struct tvseg_batch batch = {.columns = tvseg_alloc(column_count, sizeof *batch.columns),
                                .time = TVSEG_NONE};
    for (size_t i = 0; i < column_count; i++) {
        if (load[i] == TVSEG_LOAD_TIMES)
            batch.time = i;
        else if (load[i] != TVSEG_LOAD_NOTHING)
            batch.columns[batch.column_count++] =
                (struct tvseg_batch_column){.column = i, .load = load[i]};
    }
    return batch;
}

void tvseg_batch_free(struct tvseg_batch *batch)
{
    for (size_t i = 0; i < batch->column_count; i++) {
        free(batch->columns[i].values);
        tvseg_names_free(&batch->columns[i].classes);
    }
    free(batch->columns);
    free(batch->runs);
    tvseg_text_free(&batch->keys);
    tvseg_text_free(&batch->times);
    tvseg_text_free(&batch->scratch);
    *batch = (struct tvseg_batch){0};
}

static void clear(struct tvseg_batch *batch)
{
    batch->rows = batch->run_count = batch->keys.length = batch->times.length = 0;
    for (size_t i = 0; i < batch->column_count; i++) {
        tvseg_names_free(&batch->columns[i].classes);
        batch->columns[i].missing = 0;
    }
}

static void make_room(struct tvseg_batch *batch)
{
    batch->row_capacity = batch->row_capacity > 0 ? 2 * batch->row_capacity : 16;
    for (size_t i = 0; i < batch->column_count; i++)
        batch->columns[i].values =
            tvseg_resize(batch->columns[i].values, batch->row_capacity, sizeof(double));
}

static void close_run(struct tvseg_batch *batch)
{
    if (batch->run_count > 0)
        batch->runs[batch->run_count - 1] =
            (struct tvseg_run){batch->rows, batch->keys.length, batch->times.length};
}

/* Returns the batch's own copy of the key. */
static struct tvseg_cell open_run(struct tvseg_batch *batch, struct tvseg_cell key)
{
    close_run(batch);
    batch->runs =
        tvseg_grow(batch->runs, &batch->run_capacity, ++batch->run_count, sizeof *batch->runs);
    tvseg_text_append(&batch->keys, key.text, key.length);
    return (struct tvseg_cell){batch->keys.bytes + batch->keys.length - key.length, key.length};
}

static double class_of(struct tvseg_batch_column *column, const struct tvseg_scanner *scanner)
{
    struct tvseg_cell cell = scanner->cells[column->column];
    size_t class = tvseg_names_find(&column->classes, cell.text, cell.length);
    if (class == TVSEG_NONE && !tvseg_scanner_is_missing(scanner, column->column))
        class = tvseg_names_add(&column->classes, cell.text, cell.length);
    return class == TVSEG_NONE ? NAN : (double)class;
}

static bool parse_value(struct tvseg_batch_column *column, size_t row,
                        struct tvseg_scanner *scanner)
{
    double *value = &column->values[row];
    if (column->load == TVSEG_LOAD_CLASSES)
        *value = class_of(column, scanner);
    else if (!tvseg_scanner_number(scanner, column->column, value))
        return false;
    if (column->load == TVSEG_LOAD_COUNTS && *value < 0)
        return tvseg_scanner_refuse(scanner, column->column, "is negative");
    column->missing += isnan(*value) != 0;
    return true;
}

static void keep_time(struct tvseg_text *times, struct tvseg_cell time)
{
    if (times->length + time.length + 2 > times->capacity)
        tvseg_text_reserve(times, time.length + 1);
    memcpy(times->bytes + times->length, time.text, time.length);
    times->length += time.length + 1;
    times->bytes[times->length - 1] = '\n';
}

bool tvseg_batch_parse(struct tvseg_batch *batch, struct tvseg_scanner *scanner,
                       const struct tvseg_keys *keys)
{
    clear(batch);
    struct tvseg_cell run_key = {0};
    for (; tvseg_scanner_next(scanner); batch->rows++) {
        if (batch->rows == batch->row_capacity)
            make_room(batch);
        if (batch->rows == 0 || keys->columns.count > 0) {
            struct tvseg_cell key = tvseg_key_of(keys, scanner->cells, &batch->scratch);
            if (batch->rows == 0 || !tvseg_cell_equal(key, run_key))
                run_key = open_run(batch, key);
        }
        for (size_t i = 0; i < batch->column_count; i++)
            if (!parse_value(&batch->columns[i], batch->rows, scanner))
                return false;
        if (batch->time != TVSEG_NONE)
            keep_time(&batch->times, scanner->cells[batch->time]);
    }
    close_run(batch);
    return scanner->fault.status == TVSEG_OK;
}
