#include "markov/model_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "markov/markov.h"
#include "table/format.h"
#include "table/reader.h"

enum { FORMAT_VERSION = 2 };
enum { PARAMETER, STATE, OF, WITH, VALUE, COLUMNS };

static const char *const HEADER[COLUMNS] = {"parameter", "state", "of", "with", "value"};
static const struct tvseg_key VERSION_KEY = {.parameter = "format_version", .of = "tvseg-model"};
static const char CHECKSUM[] = "checksum", WAIVER[] = "unchecked";

/* The constants of the 32-bit FNV-1a hash. */
static const uint32_t FNV_BASIS = 2166136261U, FNV_PRIME = 16777619U;

/* Doubles count exactly up to here. */
static const double MOST_STATE_NUMBER = 0x1p53;

/* Unicode's controls of text direction hash alike whether they are written raw or as escapes. */
static void hash_bytes(struct tvseg_model_file *file, const char *bytes, size_t count)
{
    for (struct tvseg_cell rest = {bytes, count}; rest.length > 0;) {
        struct tvseg_cell next = tvseg_format_take_direction(&rest);
        for (size_t i = 0; i < next.length; i++)
            file->checksum = (file->checksum ^ (unsigned char)next.text[i]) * FNV_PRIME;
    }
}

static const char *or_empty(const char *text)
{
    return text ? text : "";
}

static void write_key(struct tvseg_writer *out, struct tvseg_key key)
{
    tvseg_write_text(out, key.parameter);
    if (key.state > 0)
        tvseg_write_count(out, key.state);
    else
        tvseg_write_text(out, "");
    tvseg_write_text(out, or_empty(key.of));
    tvseg_write_text(out, or_empty(key.with));
}

struct tvseg_model_file tvseg_model_file_begin(struct tvseg_writer *out)
{
    struct tvseg_model_file file = {.out = out, .version = FORMAT_VERSION, .checksum = FNV_BASIS};
    for (size_t column = 0; column < COLUMNS; column++)
        tvseg_write_text(out, HEADER[column]);
    tvseg_write_end_row(out);
    tvseg_model_file_put(&file, VERSION_KEY, FORMAT_VERSION);
    return file;
}

void tvseg_model_file_put(struct tvseg_model_file *file, struct tvseg_key key, double value)
{
    struct tvseg_writer row = {0};
    write_key(&row, key);
    tvseg_write_exact(&row, value);
    tvseg_write_end_row(&row);
    hash_bytes(file, row.buffer.bytes, row.buffer.length);
    tvseg_write_bytes(file->out, row.buffer.bytes, row.buffer.length);
    tvseg_writer_free(&row);
}

void tvseg_model_file_end(struct tvseg_model_file *file)
{
    write_key(file->out, (struct tvseg_key){.parameter = CHECKSUM});
    tvseg_write_count(file->out, file->checksum);
    tvseg_write_end_row(file->out);
}

/* The checksum is of the row as it was written, whatever its line end has become since. */
static void hash_row(struct tvseg_model_file *file, const struct tvseg_cell *cells)
{
    struct tvseg_writer row = {0};
    for (size_t column = 0; column < COLUMNS; column++)
        tvseg_write_cell(&row, cells[column].text, cells[column].length);
    tvseg_write_end_row(&row);
    hash_bytes(file, row.buffer.bytes, row.buffer.length);
    tvseg_writer_free(&row);
}

static bool cell_is(struct tvseg_cell cell, const char *text)
{
    return tvseg_cell_equal(cell, tvseg_cell_of(text));
}

static const char *keep(struct tvseg_model_file *file, struct tvseg_cell cell)
{
    size_t index = tvseg_names_add(&file->words, cell.text, cell.length);
    return file->words.names[index];
}

static bool add_entry(struct tvseg_model_file *file, struct tvseg_reader *reader,
                      const struct tvseg_row *row)
{
    const struct tvseg_cell *cells = row->cells;
    struct tvseg_entry entry = {
        {keep(file, cells[PARAMETER]), 0, keep(file, cells[OF]), keep(file, cells[WITH])},
        .line = row->line};
    bool last = cell_is(cells[PARAMETER], CHECKSUM);
    double state = NAN;
    if (last && cell_is(cells[VALUE], WAIVER))
        entry.value = file->checksum;
    else if (!tvseg_reader_number(reader, VALUE, &entry.value) ||
             !tvseg_reader_number(reader, STATE, &state))
        return false;
    if (state >= 1 && state <= MOST_STATE_NUMBER && state == floor(state))
        entry.key.state = (size_t)state;
    else if (!isnan(state))
        return TVSEG_FAIL(file->error, "%s:%zu: %g is not a state's number", row->file, row->line,
                          state);
    if (!last)
        hash_row(file, cells);
    file->entries = tvseg_grow(file->entries, &file->capacity, file->count + 1, sizeof entry);
    file->entries[file->count++] = entry;
    return true;
}

/* Every version begins with these columns and this row, so that any release can name it. */
static bool check_version(struct tvseg_model_file *file, struct tvseg_reader *reader,
                          const struct tvseg_row *row)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    bool ours = columns->count >= COLUMNS;
    for (size_t column = 0; column < COLUMNS && ours; column++)
        ours = strcmp(columns->at[column].name, HEADER[column]) == 0;
    if (!ours || !cell_is(row->cells[PARAMETER], VERSION_KEY.parameter))
        return TVSEG_FAIL(file->error,
                          "%s: not a model file: it doesn't begin with the header and the %s "
                          "that tvseg-model writes",
                          file->path, VERSION_KEY.parameter);
    double version;
    if (!tvseg_reader_number(reader, VALUE, &version))
        return false;
    if (version > FORMAT_VERSION)
        return TVSEG_FAIL(file->error,
                          "%s:%zu: the model has format version %g, and this release reads up to "
                          "version %d: use a newer tvseg",
                          row->file, row->line, version, FORMAT_VERSION);
    if (!(version >= 1) || version != floor(version) || columns->count != COLUMNS)
        return TVSEG_FAIL(file->error, "%s:%zu: the model file is not of format version 1 to %d",
                          row->file, row->line, FORMAT_VERSION);
    file->version = (size_t)version;
    return true;
}

static bool check_ending(const struct tvseg_model_file *file)
{
    const struct tvseg_entry *last = &file->entries[file->count - 1];
    if (strcmp(last->key.parameter, CHECKSUM) != 0)
        return TVSEG_FAIL(file->error,
                          "%s:%zu: the model file is truncated or edited: its last row is not "
                          "its checksum",
                          file->path, last->line);
    if (last->value != file->checksum)
        return TVSEG_FAIL(file->error,
                          "%s:%zu: the model file was edited or damaged: its checksum differs; "
                          "to use it anyway, make the checksum \"%s\"",
                          file->path, last->line, WAIVER);
    return true;
}

static bool blame_file(struct tvseg_error *error)
{
    return TVSEG_FAIL(error, "%s; the model file is truncated or damaged", error->message);
}

static bool read_entries(struct tvseg_model_file *file, struct tvseg_reader *reader)
{
    const struct tvseg_row *row = tvseg_reader_next(reader);
    if (!row)
        return blame_file(file->error);
    if (!check_version(file, reader, row))
        return false;
    while (row && add_entry(file, reader, row))
        row = tvseg_reader_next(reader);
    return file->error->status == TVSEG_OK ? check_ending(file) : blame_file(file->error);
}

bool tvseg_model_file_load(struct tvseg_model_file *file, const char *path,
                           struct tvseg_error *error)
{
    *file =
        (struct tvseg_model_file){.checksum = FNV_BASIS, .path = path, .error = error, .next = 1};
    *error = (struct tvseg_error){0};
    const struct tvseg_input input = {.paths = &path,
                                      .path_count = 1,
                                      .time = "none",
                                      .delimiter = "\t",
                                      .decimal = ".",
                                      .header = true};
    struct tvseg_reader *reader = tvseg_reader_open(&input, NULL, error);
    if (!reader)
        return TVSEG_FAIL(error, "%s; a model file was expected", error->message);
    file->path = keep(file, tvseg_cell_of(tvseg_reader_columns(reader)->file));
    bool loaded = read_entries(file, reader);
    tvseg_reader_close(reader);
    return loaded;
}

void tvseg_model_file_free(struct tvseg_model_file *file)
{
    free(file->entries);
    tvseg_names_free(&file->words);
}

const struct tvseg_key *tvseg_model_file_peek(const struct tvseg_model_file *file)
{
    return &file->entries[file->next].key;
}

const struct tvseg_entry *tvseg_model_file_take(struct tvseg_model_file *file,
                                                const char *parameter)
{
    if (file->failed || strcmp(tvseg_model_file_peek(file)->parameter, parameter) != 0)
        return NULL;
    return &file->entries[file->next++];
}

static void fail_at(struct tvseg_model_file *file, size_t entry, const char *cause)
{
    tvseg_error_set(file->error, TVSEG_BAD_DATA, "%s:%zu: not a valid model: %s", file->path,
                    file->entries[entry].line, cause);
    file->failed = true;
}

void tvseg_model_file_fail(struct tvseg_model_file *file, const char *format, ...)
{
    if (file->failed)
        return;
    struct tvseg_text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&cause, format, arguments);
    va_end(arguments);
    fail_at(file, file->next - 1, cause.bytes);
    tvseg_text_free(&cause);
}

static bool same_key(struct tvseg_key found, struct tvseg_key wanted)
{
    return found.state == wanted.state && strcmp(found.parameter, wanted.parameter) == 0 &&
           strcmp(found.of, or_empty(wanted.of)) == 0 &&
           strcmp(found.with, or_empty(wanted.with)) == 0;
}

void tvseg_model_file_miss(struct tvseg_model_file *file, struct tvseg_key key)
{
    if (file->failed)
        return;
    struct tvseg_text wanted = {0};
    tvseg_text_printf(&wanted, "this row should be the %s", key.parameter);
    if (key.of)
        tvseg_text_printf(&wanted, " of \"%s\"", key.of);
    if (key.with)
        tvseg_text_printf(&wanted, " with \"%s\"", key.with);
    if (key.state > 0)
        tvseg_text_printf(&wanted, " in state %zu", key.state);
    fail_at(file, file->next, wanted.bytes);
    tvseg_text_free(&wanted);
}

void tvseg_model_file_number(struct tvseg_model_file *file, struct tvseg_key key,
                             struct tvseg_range range, double *value)
{
    if (file->out) {
        tvseg_model_file_put(file, key, *value);
    } else if (file->failed || !same_key(*tvseg_model_file_peek(file), key)) {
        tvseg_model_file_miss(file, key);
    } else {
        double found = file->entries[file->next++].value;
        if (found >= range.least && found <= range.most)
            *value = found;
        else
            tvseg_model_file_fail(file, "%s is %g, and must lie between %g and %g", key.parameter,
                                  found, range.least, range.most);
    }
}

void tvseg_model_file_count(struct tvseg_model_file *file, struct tvseg_key key,
                            struct tvseg_range range, size_t *value)
{
    double number = (double)*value;
    tvseg_model_file_number(file, key, range, &number);
    if (number != floor(number))
        tvseg_model_file_fail(file, "%s is %g, and must be a whole number", key.parameter, number);
    *value = (size_t)number;
}

void tvseg_model_file_correlations(struct tvseg_model_file *file, const char *parameter,
                                   size_t state, const char *const *names, size_t size,
                                   double *spread)
{
    for (size_t i = 0; i < size; i++) {
        for (size_t j = i + 1; j < size; j++) {
            tvseg_model_file_number(file, (struct tvseg_key){parameter, state, names[i], names[j]},
                                    (struct tvseg_range){-1, 1}, &spread[i * size + j]);
            spread[j * size + i] = spread[i * size + j];
        }
    }
    if (file->out || file->failed)
        return;
    double *lower = tvseg_alloc(size * size, sizeof *lower);
    if (!tvseg_spread_factor(size, spread, size, NULL, lower))
        tvseg_model_file_fail(file, "the matrix of %s is not positive definite", parameter);
    free(lower);
}
