#include "change/change.h"

#include <math.h>

#include "table/input.h"

const char *const tvseg_change_kinds[] = {[TVSEG_CHANGE_LEVEL] = "level",
                                          [TVSEG_CHANGE_SPREAD] = "spread",
                                          [TVSEG_CHANGE_SLOPE] = "slope",
                                          [TVSEG_CHANGE_RHYTHM] = "rhythm",
                                          [TVSEG_CHANGE_CORRELATION] = "correlation",
                                          NULL};
const char *const tvseg_directions[] = {[TVSEG_UP] = "up", [TVSEG_DOWN] = "down", NULL};

static const char *const HEADER[] = {"series",  "column",  "row",     "time",
                                     "kind",    "before",  "after",   "shift",
                                     "percent", "p_value", "row_low", "row_high"};
enum { WIDTH = sizeof HEADER / sizeof *HEADER };

void tvseg_change_write_header(struct tvseg_writer *out)
{
    for (size_t i = 0; i < WIDTH; i++)
        tvseg_write_text(out, HEADER[i]);
}

void tvseg_change_end_header(const struct tvseg_columns *columns,
                             const struct tvseg_selection *kept, struct tvseg_writer *out)
{
    for (size_t k = 0; k < kept->count; k++) {
        const char *name = columns->at[kept->at[k]].name;
        bool taken = tvseg_cell_among(tvseg_cell_of(name), "alarm_row,alarm_time");
        for (size_t i = 0; i < WIDTH; i++)
            taken |= tvseg_cell_among(tvseg_cell_of(name), HEADER[i]);
        tvseg_write_printf(out, "%s%s", taken ? "kept_" : "", name);
    }
    tvseg_write_end_row(out);
}

void tvseg_change_write_cell(struct tvseg_cell cell, struct tvseg_writer *out)
{
    if (cell.length > 0)
        tvseg_write_cell(out, cell.text, cell.length);
    else
        tvseg_write_number(out, NAN);
}

void tvseg_change_write(const struct tvseg_change *change, struct tvseg_cell time,
                        struct tvseg_writer *out)
{
    double shift = change->after - change->before, percent = 100 * shift / fabs(change->before);
    bool is_signed = change->is_angle || change->kind == TVSEG_CHANGE_SLOPE ||
                     change->kind == TVSEG_CHANGE_CORRELATION;
    tvseg_write_text(out, change->series);
    tvseg_write_text(out, change->column);
    tvseg_write_count(out, change->row + 1);
    tvseg_change_write_cell(time, out);
    tvseg_write_text(out, tvseg_change_kinds[change->kind]);
    tvseg_write_level(out, change->before, fabs(shift));
    tvseg_write_level(out, change->after, fabs(shift));
    tvseg_write_number(out, shift);
    tvseg_write_number(out, isfinite(percent) && !is_signed ? percent : NAN);
    tvseg_write_number(out, change->p_value);
    tvseg_write_count(out, change->row_low + 1);
    tvseg_write_count(out, change->row_high + 1);
}

bool tvseg_change_choose_columns(struct tvseg_columns *columns, const char *response_list,
                                 const char *keep_list, struct tvseg_selection *responses,
                                 struct tvseg_selection *kept, struct tvseg_notes *notes,
                                 struct tvseg_error *error)
{
    if (keep_list && !tvseg_columns_select(columns, keep_list, "--keep", kept, error))
        return false;
    for (size_t k = 0; k < kept->count; k++) {
        struct tvseg_column *column = &columns->at[kept->at[k]];
        column->aside = NULL;
        if (column->role == TVSEG_ROLE_MEASURED && tvseg_columns_count_measured(columns) > 1)
            column->role = TVSEG_ROLE_RESERVED;
    }
    if (!response_list)
        return tvseg_columns_measured(columns, responses, notes, error);
    if (!tvseg_columns_select(columns, response_list, "-y", responses, error))
        return false;
    for (size_t j = 0; j < responses->count; j++)
        if (columns->at[responses->at[j]].role == TVSEG_ROLE_KEY)
            return TVSEG_MISUSE(error, "-y: column \"%s\" splits the table into series",
                                columns->at[responses->at[j]].name);
    return true;
}

size_t tvseg_change_column_key(const struct tvseg_columns *columns)
{
    size_t key = tvseg_columns_find(columns, "column");
    bool melted = key != TVSEG_NONE && columns->at[key].role == TVSEG_ROLE_KEY &&
                  tvseg_columns_find(columns, TVSEG_MELTED_NAME) == key + 1;
    return melted ? key : TVSEG_NONE;
}
