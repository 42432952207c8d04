#include "change/known.h"

#include <stdlib.h>

#include "base/size.h"

/* With more data a change may move by so many rows beyond its interval. */
static const double FEW_ROWS = 10;

/* A change is reported again once it has grown by this factor.  A first estimate is often half the
 * final one. */
static const double GROWTH = 3;

struct tvseg_known_change {
    size_t series;
    const char *column, *time;
    size_t kind;
    double row, earlier, later; /* from 0; and how far its interval reaches on each side */
    double shift;
};

enum field { SERIES, COLUMN, TIME, KIND, ROW, ROW_LOW, ROW_HIGH, SHIFT, FIELDS };
static const char *const NAMES[FIELDS] = {"series", "column",  "time",     "kind",
                                          "row",    "row_low", "row_high", "shift"};

static const char *copy_of(struct tvseg_known *known, struct tvseg_cell cell)
{
    return tvseg_pool_adopt(&known->pool, tvseg_string("%.*s", (int)cell.length, cell.text));
}

static bool read_change(struct tvseg_reader *reader, const struct tvseg_cell *cells,
                        const size_t *at, struct tvseg_known *known)
{
    double numbers[FIELDS] = {0};
    for (size_t field = ROW; field < FIELDS; field++) {
        if (!tvseg_reader_number(reader, at[field], &numbers[field]))
            return false;
        if (field != SHIFT && !(numbers[field] >= 1))
            return tvseg_reader_refuse(reader, at[field], "is not the number of a row");
    }
    size_t kind = 0;
    while (tvseg_change_kinds[kind] && !tvseg_cell_among(cells[at[KIND]], tvseg_change_kinds[kind]))
        kind++;
    if (!tvseg_change_kinds[kind])
        return tvseg_reader_refuse(reader, at[KIND], "is not a kind of change");
    known->at = tvseg_grow(known->at, &known->capacity, known->count + 1, sizeof *known->at);
    known->at[known->count++] = (struct tvseg_known_change){
        .series = tvseg_names_add(&known->series, cells[at[SERIES]].text, cells[at[SERIES]].length),
        .column = copy_of(known, cells[at[COLUMN]]),
        .time = tvseg_reader_is_missing(reader, at[TIME]) ? NULL : copy_of(known, cells[at[TIME]]),
        .kind = kind,
        .row = numbers[ROW] - 1,
        .earlier = numbers[ROW] - numbers[ROW_LOW],
        .later = numbers[ROW_HIGH] - numbers[ROW],
        .shift = numbers[SHIFT]};
    return true;
}

static bool read_changes(struct tvseg_reader *reader, struct tvseg_known *known,
                         struct tvseg_error *error)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    size_t at[FIELDS];
    for (size_t field = 0; field < FIELDS; field++) {
        at[field] = tvseg_columns_find(columns, NAMES[field]);
        if (at[field] == TVSEG_NONE)
            return TVSEG_FAIL(
                error,
                "%s: no column \"%s\"; --known takes this tool's own output, with its header",
                columns->file, NAMES[field]);
    }
    for (const struct tvseg_row *row = NULL; (row = tvseg_reader_next(reader));)
        if (!tvseg_cell_among(row->cells[at[ROW]], NAMES[ROW]) &&
            !read_change(reader, row->cells, at, known))
            return false;
    return error->status == TVSEG_OK;
}

/* By series, and within one in an order that doesn't depend on qsort. */
static int compare(const void *left, const void *right)
{
    const struct tvseg_known_change *a = left, *b = right;
    int order = tvseg_compare_sizes(&a->series, &b->series);
    return order ? order : (a->row > b->row) - (a->row < b->row);
}

bool tvseg_known_read(const char *path, struct tvseg_known *known, struct tvseg_notes *notes,
                      struct tvseg_error *error)
{
    bool is_empty = false;
    const struct tvseg_input input = {
        .paths = &path, .path_count = 1, .time = "none", .header = true, .is_empty = &is_empty};
    struct tvseg_reader *reader = tvseg_reader_open(&input, notes, error);
    if (is_empty)
        *error = (struct tvseg_error){0};
    bool read = is_empty || (reader && read_changes(reader, known, error));
    tvseg_reader_close(reader);
    if (known->count > 0)
        qsort(known->at, known->count, sizeof *known->at, compare);
    return read;
}

void tvseg_known_free(struct tvseg_known *known)
{
    tvseg_names_free(&known->series);
    tvseg_pool_free(&known->pool);
    free(known->at);
}

/* A history that has lost its oldest rows has other numbers, but the same times.  The row is −∞ if
 * its time was among those lost. */
static double row_now(const struct tvseg_known_change *old, const struct tvseg_series *series)
{
    if (!old->time || !series->times)
        return old->row;
    struct tvseg_cell time = tvseg_cell_of(old->time);
    size_t same = (size_t)fmin(old->row, (double)series->rows - 1);
    for (size_t back = 0; back < series->rows; back++) {
        size_t row = (same + series->rows - back) % series->rows;
        if (tvseg_cell_equal(tvseg_series_time(series, row), time))
            return (double)row;
    }
    return -INFINITY;
}

/* More data may tell a change as another kind.  That is news only if it is now one of level. */
static bool accounts_for(const struct tvseg_known_change *old, double row,
                         const struct tvseg_change *change)
{
    if (strcmp(old->column, change->column) != 0 ||
        row - old->earlier > (double)change->row_high + FEW_ROWS ||
        row + old->later < (double)change->row_low - FEW_ROWS)
        return false;
    if (old->kind != change->kind)
        return change->kind != TVSEG_CHANGE_LEVEL;
    double ratio = (change->after - change->before) / old->shift;
    return change->kind == TVSEG_CHANGE_RHYTHM || (ratio > 0 && ratio < GROWTH);
}

static size_t first_of(const struct tvseg_known *known, size_t series)
{
    size_t low = 0;
    for (size_t high = known->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (known->at[middle].series < series)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t tvseg_known_remove(const struct tvseg_known *known, const struct tvseg_series *series,
                          struct tvseg_change *changes, size_t count)
{
    size_t index = tvseg_names_find(&known->series, series->name, strlen(series->name)), left = 0;
    bool *is_known = tvseg_alloc(count, sizeof *is_known);
    for (size_t i = first_of(known, index); i < known->count && known->at[i].series == index; i++) {
        double row = row_now(&known->at[i], series), least = INFINITY;
        size_t nearest = TVSEG_NONE;
        for (size_t c = 0; c < count; c++) {
            double distance = fabs((double)changes[c].row - row);
            if (distance < least && accounts_for(&known->at[i], row, &changes[c])) {
                least = distance;
                nearest = c;
            }
        }
        if (nearest != TVSEG_NONE)
            is_known[nearest] = true;
    }
    for (size_t c = 0; c < count; c++)
        if (!is_known[c])
            changes[left++] = changes[c];
    free(is_known);
    return left;
}
