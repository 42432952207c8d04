#include "table/reader.h"

#include <stdlib.h>

#include "table/melt.h"
#include "table/reader_state.h"
#include "table/roles.h"
#include "table/units.h"

/* What is read at a time for a tool that goes row by row; it stays in the cache. */
enum { PASSAGE_BYTES = 1 << 16 };

/* After so many forgiven faults, one is told each time that their number doubles. */
enum { FAULTS_TOLD = 16 };

/* A later file's values are converted to the unit of the first. */
static void adopt_notation(struct tvseg_column *column, struct tvseg_notation notation,
                           bool is_first)
{
    const struct tvseg_notation *before = &column->notation;
    if (!is_first && notation.unit[0] &&
        tvseg_unit_ratio(tvseg_cell_of(notation.unit), tvseg_cell_of(before->unit)) > 0) {
        memcpy(notation.unit, before->unit, sizeof notation.unit);
    }
    column->notation = notation;
}

/* Each file has its own way to write numbers.  Where every cell is empty and no time or key is
 * expected, the values are missing; otherwise such a line only spaces the rows out. */
static void adopt_file(struct tvseg_reader *reader)
{
    struct tvseg_file *file = &reader->file;
    for (size_t i = 0; i < reader->columns.count; i++)
        adopt_notation(&reader->columns.at[i],
                       file->layout.censuses[file->order ? file->order[i] : i].notation,
                       reader->keys.file == 0);
    file->layout.keeps_separators =
        reader->columns.time == TVSEG_NONE && reader->keys.columns.count == 0;
    reader->row.file = file->source.name;
}

static bool open_first_file(struct tvseg_reader *reader)
{
    const struct tvseg_input *input = &reader->input;
    tvseg_keys_begin(&reader->keys, input);
    if (!tvseg_dialect_read(input, &reader->dialect, reader->error) ||
        !tvseg_file_open(&reader->file, input->path_count > 0 ? input->paths[0] : "-",
                         &reader->dialect, reader->notes, reader->error))
        return false;
    const struct tvseg_heading *heading = &reader->file.layout.heading;
    reader->names = tvseg_roles_name(&reader->file, heading->names, reader->notes);
    if (heading->former_names)
        reader->former_names = tvseg_roles_name(&reader->file, heading->former_names, NULL);
    if (!tvseg_roles_assign(&reader->file, &reader->names, &reader->former_names, input,
                            &reader->columns, &reader->keys.columns, reader->error))
        return false;
    reader->keys.has_series_column = tvseg_columns_find(&reader->columns, "series") != TVSEG_NONE;
    adopt_file(reader);
    return tvseg_reader_check_time(reader);
}

struct tvseg_reader *tvseg_reader_open(const struct tvseg_input *input, struct tvseg_notes *notes,
                                       struct tvseg_error *error)
{
    struct tvseg_reader *reader = tvseg_alloc(1, sizeof *reader);
    reader->input = *input;
    reader->notes = notes;
    reader->error = error;
    reader->scanner.file = &reader->file;
    reader->scanner.columns = &reader->columns;
    if (!open_first_file(reader)) {
        tvseg_reader_close(reader);
        return NULL;
    }
    reader = input->each_column ? tvseg_melt_open(reader, input) : reader;
    if (reader)
        tvseg_keys_note_name(&reader->keys, input, notes);
    return reader;
}

void tvseg_reader_close(struct tvseg_reader *reader)
{
    if (!reader)
        return;
    if (!reader->melt)
        tvseg_file_close(&reader->file);
    tvseg_melt_free(reader->melt);
    tvseg_scanner_free(&reader->scanner);
    tvseg_keys_free(&reader->keys);
    tvseg_names_free(&reader->names);
    tvseg_names_free(&reader->former_names);
    tvseg_text_free(&reader->key);
    free(reader->clocks);
    free(reader->columns.at);
    free(reader);
}

/* A later file has the same columns, in any order and either case. */
static bool match_names(struct tvseg_reader *reader, const struct tvseg_names *names)
{
    const struct tvseg_columns *columns = &reader->columns;
    struct tvseg_file *file = &reader->file;
    if (names->count != columns->count)
        return TVSEG_FAIL(reader->error, "%s: the header differs: %zu columns, but %s has %zu",
                          file->source.name, names->count, columns->file, columns->count);
    if (!file->layout.heading.names)
        return true;
    size_t *order = tvseg_alloc(columns->count, sizeof *order);
    bool *found = tvseg_alloc(columns->count, sizeof *found);
    bool is_same_order = true;
    size_t matched = 0;
    for (; matched < names->count; matched++) {
        const char *name = names->names[matched];
        size_t column = tvseg_names_find(&reader->names, name, strlen(name));
        column = column != TVSEG_NONE ? column : tvseg_columns_find(columns, name);
        if (column == TVSEG_NONE || found[column])
            break;
        found[column] = true;
        order[column] = matched;
        is_same_order &= column == matched;
    }
    free(found);
    if (is_same_order || matched < names->count)
        free(order);
    else
        file->order = order;
    return matched == names->count ||
           TVSEG_FAIL(reader->error, "%s: the header differs: %s has no column \"%s\"",
                      file->source.name, columns->file, names->names[matched]);
}

static bool match_columns(struct tvseg_reader *reader, const struct tvseg_cell *header)
{
    struct tvseg_names names = tvseg_roles_name(&reader->file, header, NULL);
    bool matches = match_names(reader, &names);
    tvseg_names_free(&names);
    return matches;
}

bool tvseg_reader_has_next_file(const struct tvseg_reader *reader)
{
    return reader->keys.file + 1 < reader->keys.file_count;
}

bool tvseg_reader_open_next_file(struct tvseg_reader *reader)
{
    tvseg_file_close(&reader->file);
    tvseg_keys_next_file(&reader->keys);
    if (reader->out)
        tvseg_writer_flush(reader->out);
    if (!tvseg_file_open(&reader->file, reader->input.paths[reader->keys.file], &reader->dialect,
                         reader->notes, reader->error))
        return false;
    const struct tvseg_heading *heading = &reader->file.layout.heading;
    bool matches = match_columns(reader, heading->names);
    if (!matches && heading->former_names && reader->former_names.count > 0) {
        /* As when the markers of two recordings bear their subjects' names. */
        struct tvseg_error mismatch = *reader->error;
        *reader->error = (struct tvseg_error){0};
        matches = match_columns(reader, heading->former_names);
        if (matches)
            tvseg_note(reader->notes, "%s; the columns are matched by their places",
                       mismatch.message);
        else
            *reader->error = mismatch;
    }
    if (matches)
        adopt_file(reader);
    return matches;
}

struct tvseg_columns *tvseg_reader_columns(struct tvseg_reader *reader)
{
    return &reader->columns;
}

void tvseg_reader_forgive(struct tvseg_reader *reader, const char *remedy)
{
    size_t count = ++reader->forgiven;
    if (count <= FAULTS_TOLD)
        tvseg_note(reader->notes, "%s; %s", reader->error->message, remedy);
    else if ((count & (count - 1)) == 0)
        tvseg_note(reader->notes, "%s; %s (%zu faults so far)", reader->error->message, remedy,
                   count);
    reader->error->status = reader->scanner.fault.status = TVSEG_OK;
}

size_t tvseg_reader_forgiven(const struct tvseg_reader *reader)
{
    return reader->forgiven + (reader->melt ? reader->melt->wide->forgiven : 0);
}

/* False at the end of the input, or on failure. */
static bool next_passage(struct tvseg_reader *reader)
{
    struct tvseg_scanner *scanner = &reader->scanner;
    if (scanner->fault.status != TVSEG_OK) {
        tvseg_scanner_report(scanner, reader->error);
        if (!reader->input.unattended || scanner->passage.is_overlong)
            return false;
        tvseg_reader_forgive(reader, "passed over");
        return true;
    }
    reader->file.lines_read += scanner->lines;
    scanner->passage.text.length = 0;
    tvseg_scanner_rewind(scanner);
    if (!tvseg_file_has_more(&reader->file) &&
        !(tvseg_reader_has_next_file(reader) && tvseg_reader_open_next_file(reader)))
        return false;
    return tvseg_file_next_passage(&reader->file, PASSAGE_BYTES, &scanner->passage, reader->out,
                                   reader->error);
}

const struct tvseg_row *tvseg_reader_next(struct tvseg_reader *reader)
{
    if (reader->melt)
        return tvseg_melt_next(reader);
    struct tvseg_scanner *scanner = &reader->scanner;
    while (reader->rows_taken == reader->rows_in_group) {
        if (reader->has_ended)
            return NULL;
        reader->rows_taken = 0;
        reader->rows_in_group = tvseg_scanner_read(scanner);
        reader->has_ended = reader->rows_in_group == 0 && !next_passage(reader);
    }
    tvseg_scanner_select(scanner, reader->rows_taken++);
    reader->row.cells = scanner->cells;
    reader->row.line = reader->file.lines_read + scanner->line;
    reader->row.series =
        tvseg_keys_series(&reader->keys, tvseg_key_of(&reader->keys, scanner->cells, &reader->key));
    return &reader->row;
}

bool tvseg_reader_number(struct tvseg_reader *reader, size_t column, double *value)
{
    return tvseg_scanner_number(&reader->scanner, column, value) ||
           tvseg_scanner_report(&reader->scanner, reader->error);
}

bool tvseg_reader_check_number(struct tvseg_reader *reader, size_t column)
{
    return tvseg_scanner_check_number(&reader->scanner, column) ||
           tvseg_scanner_report(&reader->scanner, reader->error);
}

bool tvseg_reader_refuse(struct tvseg_reader *reader, size_t column, const char *cause)
{
    tvseg_scanner_refuse(&reader->scanner, column, cause);
    return tvseg_scanner_report(&reader->scanner, reader->error);
}

bool tvseg_reader_is_missing(const struct tvseg_reader *reader, size_t column)
{
    return tvseg_scanner_is_missing(&reader->scanner, column);
}

const char *tvseg_reader_series_name(const struct tvseg_reader *reader, size_t series)
{
    return reader->keys.names.names[series];
}

void tvseg_reader_flush_on_pause(struct tvseg_reader *reader, struct tvseg_writer *out)
{
    reader->out = out;
}
