#include "table/parcel.h"

#include <math.h>
#include <stdlib.h>

#include "table/plain.h"

struct tvseg_parcel tvseg_parcel_create(const enum tvseg_load *load, size_t width)
{
    struct tvseg_parcel parcel = {.columns = tvseg_alloc(width, sizeof *parcel.columns),
                                  .time = TVSEG_NONE};
    for (size_t i = 0; i < width; i++) {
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

static void make_room(struct tvseg_parcel *parcel, size_t rows)
{
    if (parcel->rows + rows <= parcel->row_capacity)
        return;
    parcel->row_capacity = 2 * parcel->rows + rows;
    for (size_t i = 0; i < parcel->column_count; i++)
        parcel->columns[i].values =
            tvseg_resize(parcel->columns[i].values, parcel->row_capacity, sizeof(double));
}

/* Appends a cell and a line end. */
static void keep_line(struct tvseg_text *lines, struct tvseg_cell cell)
{
    memcpy(tvseg_reserve_padded(lines, cell.length), cell.text, cell.length);
    lines->length += cell.length + 1;
    lines->bytes[lines->length - 1] = '\n';
}

static void close_run(struct tvseg_parcel *parcel)
{
    if (parcel->run_count > 0)
        parcel->runs[parcel->run_count - 1] =
            (struct tvseg_parcel_run){parcel->rows, parcel->keys.length, parcel->times.length};
}

static void keep_key(struct tvseg_parcel *parcel, struct tvseg_cell key)
{
    if (parcel->run_count > 0 && tvseg_cell_equal(key, parcel->key))
        return;
    close_run(parcel);
    if (parcel->run_count++ == parcel->run_capacity)
        parcel->runs = tvseg_grow(parcel->runs, &parcel->run_capacity, parcel->run_count,
                                  sizeof *parcel->runs);
    keep_line(&parcel->keys, key);
    parcel->key =
        (struct tvseg_cell){parcel->keys.bytes + parcel->keys.length - key.length - 1, key.length};
}

static double class_of(struct tvseg_parcel_column *column, const struct tvseg_scanner *scanner)
{
    struct tvseg_cell cell = scanner->cells[column->column];
    size_t class = tvseg_names_find(&column->classes, cell.text, cell.length);
    if (class == TVSEG_NONE && !tvseg_scanner_is_missing(scanner, column->column))
        class = tvseg_names_add(&column->classes, cell.text, cell.length);
    return class == TVSEG_NONE ? NAN : (double)class;
}

/* Returns how many of the rows came before a fault. */
static size_t parse_column(struct tvseg_parcel_column *column, double *values, size_t rows,
                           struct tvseg_scanner *scanner)
{
    if (column->load == TVSEG_LOAD_CLASSES) {
        for (size_t row = 0; row < rows; row++) {
            tvseg_scanner_select(scanner, row);
            values[row] = class_of(column, scanner);
            column->missing += isnan(values[row]) != 0;
        }
        return rows;
    }
    rows = tvseg_scanner_numbers(scanner, column->column, rows, values, &column->missing);
    for (size_t row = 0; row < rows && column->load == TVSEG_LOAD_COUNTS; row++) {
        if (values[row] < 0) {
            tvseg_scanner_select(scanner, row);
            tvseg_scanner_refuse(scanner, column->column, "is negative");
            return row;
        }
    }
    return rows;
}

static bool same_key(const struct tvseg_keys *keys, const struct tvseg_cell *a,
                     const struct tvseg_cell *b)
{
    for (size_t i = 0; i < keys->columns.count; i++)
        if (!tvseg_equal_padded(a[keys->columns.at[i]], b[keys->columns.at[i]]))
            return false;
    return true;
}

static void keep_keys_and_times(struct tvseg_parcel *parcel, const struct tvseg_scanner *scanner,
                                size_t rows, const struct tvseg_keys *keys)
{
    size_t width = scanner->columns->count;
    for (size_t row = 0, end = 0; row < rows; row = end) {
        const struct tvseg_cell *cells = scanner->group + row * width;
        keep_key(parcel, tvseg_key_of(keys, cells, &parcel->scratch));
        end = keys->columns.count > 0 ? row + 1 : rows;
        while (end < rows && same_key(keys, cells, scanner->group + end * width))
            end++;
        for (size_t i = row; parcel->time != TVSEG_NONE && i < end; i++)
            keep_line(&parcel->times, scanner->group[i * width + parcel->time]);
        parcel->rows += end - row;
    }
}

bool tvseg_parcel_parse(struct tvseg_parcel *parcel, struct tvseg_scanner *scanner,
                        const struct tvseg_keys *keys)
{
    clear(parcel);
    for (size_t rows = 0; (rows = tvseg_scanner_read(scanner)) > 0;) {
        make_room(parcel, rows);
        /* After a fault only the rows above it are tried, so the first in the file remains. */
        for (size_t i = 0; i < parcel->column_count; i++)
            rows = parse_column(&parcel->columns[i], parcel->columns[i].values + parcel->rows, rows,
                                scanner);
        if (scanner->fault.status != TVSEG_OK) {
            tvseg_scanner_select(scanner, rows);
            return false;
        }
        keep_keys_and_times(parcel, scanner, rows, keys);
    }
    close_run(parcel);
    return scanner->fault.status == TVSEG_OK;
}
