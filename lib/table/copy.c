/* The reader's part in passing rows through to an output. */
#include "table/plain.h"
#include "table/reader_state.h"

bool tvseg_reader_adds_series(const struct tvseg_reader *reader)
{
    bool is_named = reader->keys.file_count > 1 ||
                    (reader->input.name && reader->keys.columns.count == 0 &&
                     (reader->input.path_count == 0 || strcmp(reader->input.paths[0], "-") == 0));
    return is_named && !reader->keys.has_series_column;
}

void tvseg_reader_copy_header(const struct tvseg_reader *reader, const bool *omit,
                              struct tvseg_writer *out)
{
    for (size_t i = 0; i < reader->columns.count; i++)
        if (!omit || !omit[i])
            tvseg_write_text(out, reader->columns.at[i].name);
}

static void write_cell(struct tvseg_writer *out, struct tvseg_cell cell)
{
    tvseg_write_cell(out, cell.text, cell.length);
}

/* A word among numbers is left for whichever tool uses that column. */
static void copy_number(const struct tvseg_reader *reader, size_t column, struct tvseg_writer *out)
{
    struct tvseg_cell cell = reader->row.cells[column];
    struct tvseg_text plain = {0};
    if (tvseg_reader_is_missing(reader, column))
        tvseg_write_text(out, "NaN");
    else if (tvseg_number_spell(cell, &reader->columns.at[column].notation, &plain))
        tvseg_write_cell(out, plain.bytes, plain.length);
    else
        write_cell(out, cell);
    tvseg_text_free(&plain);
}

static bool holds_numbers(const struct tvseg_column *column)
{
    return column->numeric && column->role != TVSEG_ROLE_TEXT && column->role != TVSEG_ROLE_TIME &&
           column->role != TVSEG_ROLE_KEY;
}

__attribute__((noinline)) static void copy_any_cell(const struct tvseg_reader *reader,
                                                    size_t column, struct tvseg_writer *out)
{
    const struct tvseg_column *about = &reader->columns.at[column];
    const struct tvseg_keys *keys = &reader->keys;
    struct tvseg_cell cell = reader->row.cells[column];
    bool is_word = about->role != TVSEG_ROLE_TIME && about->role != TVSEG_ROLE_KEY;
    if (holds_numbers(about))
        copy_number(reader, column, out);
    else if (keys->has_series_column && column == keys->columns.at[0] && keys->file_count > 1)
        tvseg_write_text(out, tvseg_reader_series_name(reader, reader->row.series));
    else if (is_word && about->notation.missing && tvseg_cell_among(cell, about->notation.missing))
        tvseg_write_text(out, "NaN");
    else
        write_cell(out, cell);
}

/* Most cells are already as we would write them. */
static inline void copy_cell(const struct tvseg_reader *reader, size_t column,
                             struct tvseg_writer *out)
{
    const struct tvseg_column *about = &reader->columns.at[column];
    struct tvseg_cell cell = reader->row.cells[column];
    bool stands =
        about->role != TVSEG_ROLE_KEY && !about->notation.missing && tvseg_is_simple(cell) &&
        (!holds_numbers(about) ||
         (about->notation.mark != ',' && !about->notation.unit[0] && tvseg_looks_numeric(cell)));
    if (stands)
        tvseg_write_padded(out, cell);
    else
        copy_any_cell(reader, column, out);
}

void tvseg_reader_copy_cell(const struct tvseg_reader *reader, size_t column,
                            struct tvseg_writer *out)
{
    copy_cell(reader, column, out);
}

void tvseg_reader_copy_row(const struct tvseg_reader *reader, const bool *omit,
                           struct tvseg_writer *out)
{
    for (size_t i = 0; i < reader->columns.count; i++)
        if (!omit || !omit[i])
            copy_cell(reader, i, out);
}
