#include "table/parcel.h"

#include <math.h>
#include <stdlib.h>

struct tvseg_parcel tvseg_parcel_create(const enum tvseg_load *load, size_t column_count)
{
    struct tvseg_parcel parcel = {.columns = tvseg_alloc(column_count, sizeof *parcel.columns),
                                  .time = TVSEG_NONE};
    for (size_t i = 0; i < column_count; i++) {
        if (load[i] == TVSEG_LOAD_TIMES)
            parcel.time = i;
        else if (load[i] != TVSEG_LOAD_NOTHING)
            parcel.columns[parcel.column_count++] =
                (struct tvseg_parcel_column){.column = i, .load = load[i]};
    }
    return parcel;
}

void tvseg_parcel_free(struct tvseg_parcel *parcel)
{
    for (size_t i = 0; i < parcel->column_count; i++) {
        free(parcel->columns[i].values);
        tvseg_names_free(&parcel->columns[i].classes);
    }
    free(parcel->columns);
    free(parcel->runs);
    tvseg_text_free(&parcel->keys);
    tvseg_text_free(&parcel->times);
    tvseg_text_free(&parcel->scratch);
    *parcel = (struct tvseg_parcel){0};
}

static void clear(struct tvseg_parcel *parcel)
{
    parcel->rows = parcel->run_count = parcel->keys.length = parcel->times.length = 0;
    for (size_t i = 0; i < parcel->column_count; i++) {
        tvseg_names_free(&parcel->columns[i].classes);
        parcel->columns[i].missing = 0;
    }
}

static void make_room(struct tvseg_parcel *parcel)
{
    parcel->row_capacity = parcel->row_capacity > 0 ? 2 * parcel->row_capacity : 16;
    for (size_t i = 0; i < parcel->column_count; i++)
        parcel->columns[i].values =
            tvseg_resize(parcel->columns[i].values, parcel->row_capacity, sizeof(double));
}

static void close_run(struct tvseg_parcel *parcel)
{
    if (parcel->run_count > 0)
        parcel->runs[parcel->run_count - 1] =
            (struct tvseg_stretch){parcel->rows, parcel->keys.length, parcel->times.length};
}

/* Returns the parcel's own copy of the key. */
static struct tvseg_cell open_run(struct tvseg_parcel *parcel, struct tvseg_cell key)
{
    close_run(parcel);
    parcel->runs =
        tvseg_grow(parcel->runs, &parcel->run_capacity, ++parcel->run_count, sizeof *parcel->runs);
    tvseg_text_append(&parcel->keys, key.text, key.length);
    return (struct tvseg_cell){parcel->keys.bytes + parcel->keys.length - key.length, key.length};
}

static double class_of(struct tvseg_parcel_column *column, const struct tvseg_scanner *scanner)
{
    struct tvseg_cell cell = scanner->cells[column->column];
    size_t class = tvseg_names_find(&column->classes, cell.text, cell.length);
    if (class == TVSEG_NONE && !tvseg_scanner_is_missing(scanner, column->column))
        class = tvseg_names_add(&column->classes, cell.text, cell.length);
    return class == TVSEG_NONE ? NAN : (double)class;
}

static bool parse_value(struct tvseg_parcel_column *column, size_t row,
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

bool tvseg_parcel_parse(struct tvseg_parcel *parcel, struct tvseg_scanner *scanner,
                        const struct tvseg_keys *keys)
{
    clear(parcel);
    struct tvseg_cell run_key = {0};
    for (; tvseg_scanner_next(scanner); parcel->rows++) {
        if (parcel->rows == parcel->row_capacity)
            make_room(parcel);
        if (parcel->rows == 0 || keys->columns.count > 0) {
            struct tvseg_cell key = tvseg_key_of(keys, scanner->cells, &parcel->scratch);
            if (parcel->rows == 0 || !tvseg_cell_equal(key, run_key))
                run_key = open_run(parcel, key);
        }
        for (size_t i = 0; i < parcel->column_count; i++)
            if (!parse_value(&parcel->columns[i], parcel->rows, scanner))
                return false;
        if (parcel->time != TVSEG_NONE)
            keep_time(&parcel->times, scanner->cells[parcel->time]);
    }
    close_run(parcel);
    return scanner->fault.status == TVSEG_OK;
}
