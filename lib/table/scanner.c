#include "table/scanner.h"

#include <math.h>
#include <stdlib.h>

#include "base/simd.h"
#include "numeric/unroll.h"
#include "table/plain.h"

/* A group stays in the first-level cache. */
enum { GROUP_CELLS = 512 };

void tvseg_scanner_rewind(struct tvseg_scanner *scanner)
{
    scanner->offset = scanner->line = scanner->lines = 0;
    scanner->fault.status = TVSEG_OK;
}

void tvseg_scanner_free(struct tvseg_scanner *scanner)
{
    tvseg_text_free(&scanner->passage.text);
    tvseg_fields_free(&scanner->fields);
    free(scanner->group);
    scanner->group = NULL;
}

static inline bool looks_like_utc(struct tvseg_cell cell)
{
    return cell.length > 0 && cell.text[cell.length - 1] == 'Z' &&
           tvseg_looks_numeric((struct tvseg_cell){cell.text, cell.length - 1});
}

/* A quick test that nearly every row passes, so that few need tvseg_layout_classify. */
static inline bool is_surely_row(const struct tvseg_cell *cells, size_t probe)
{
    return probe != TVSEG_NONE && (cells[0].length == 0 || cells[0].text[0] != '#') &&
           (tvseg_looks_numeric(cells[probe]) || looks_like_utc(cells[probe]) ||
            tvseg_cell_equal(cells[probe], tvseg_cell_of("NaN")));
}

/* Where the next line starts, if this one is `width` plain cells; otherwise NULL. */
TVSEG_UNROLLED const char *split_plain_row(struct tvseg_stops *stops, const char *at, size_t width,
                                           struct tvseg_cell *cells)
{
    const char delimiter = stops->delimiter;
    for (size_t i = 0; i < width; i++) {
        at = tvseg_plain_cell(stops, at, &cells[i]);
        if (*at++ != (i + 1 < width ? delimiter : '\n'))
            return NULL;
    }
    return delimiter == ' ' && cells[width - 1].length == 0 ? NULL : at;
}

TVSEG_UNROLLED size_t split_plain_rows(size_t width, struct tvseg_scanner *scanner, size_t most)
{
    const struct tvseg_layout *layout = &scanner->file->layout;
    const size_t probe = layout->probe;

    const char *at = scanner->passage.text.bytes + scanner->offset;
    const char *end = scanner->passage.text.bytes + scanner->passage.text.length;
    struct tvseg_stops stops = tvseg_stops_from(at, layout->excerpt.delimiter);
    size_t rows = 0;
    for (struct tvseg_cell *cells = scanner->group; rows < most && at < end;
         rows++, cells += width) {
        const char *next = split_plain_row(&stops, at, width, cells);
        if (!next || !is_surely_row(cells, probe))
            break;
        at = next;
    }
    scanner->offset = (size_t)(at - scanner->passage.text.bytes);
    scanner->lines += rows;
    return rows;
}

TVSEG_KERNEL static size_t read_plain_rows(struct tvseg_scanner *scanner, size_t most)
{
    return TVSEG_UNROLL(split_plain_rows, scanner->file->layout.heading.width, scanner, most);
}

static bool is_words(const struct tvseg_record *record, const struct tvseg_notation *notation)
{
    for (size_t i = 0; i < record->filled; i++)
        if (tvseg_kind_of(record->cells[i], notation) != TVSEG_KIND_WORD)
            return false;
    return true;
}

static enum tvseg_line_kind classify(struct tvseg_scanner *scanner, const char *start)
{
    const struct tvseg_fields *fields = &scanner->fields;
    const struct tvseg_heading *heading = &scanner->file->layout.heading;
    struct tvseg_record record = {.cells = fields->cells,
                                  .count = fields->count,
                                  .filled = tvseg_filled_width(fields->cells, fields->count),
                                  .start = start,
                                  .is_remark = tvseg_is_remark(start)};
    enum tvseg_line_kind kind = tvseg_layout_classify(&scanner->file->layout, &record);
    if (kind == TVSEG_LINE_RAGGED)
        tvseg_error_set(
            &scanner->fault, TVSEG_BAD_DATA, "%s: %zu field%s, but the %s has %zu column%s",
            is_words(&record, scanner->file->layout.notation)
                ? "a different header, or a ragged row"
                : "ragged row",
            record.count, record.count == 1 ? "" : "s", heading->names ? "header" : "table",
            heading->width, heading->width == 1 ? "" : "s");
    if (kind == TVSEG_LINE_OTHER_HEADER)
        tvseg_error_set(&scanner->fault, TVSEG_BAD_DATA,
                        "a different header, or a row in which each value is not a number: it "
                        "starts with \"%.*s\"",
                        TVSEG_SHOWN(record.cells[0]));
    return kind;
}

/* Any record.  False if it is no row. */
static bool read_record(struct tvseg_scanner *scanner)
{
    const struct tvseg_file *file = scanner->file;
    const struct tvseg_text *text = &scanner->passage.text;
    struct tvseg_fields *fields = &scanner->fields;
    const char *start = text->bytes + scanner->offset;
    const char *end = text->bytes + text->length;
    if (file->is_by_lines)
        end = (const char *)memchr(start, '\n', (size_t)(end - start)) + 1;
    const char *next = tvseg_fields_split(fields, start, end, file->layout.excerpt.delimiter);
    if (!next) {
        scanner->offset = (size_t)(end - text->bytes);
        scanner->lines++;
        return TVSEG_FAIL(&scanner->fault, "a quote opens a cell, and none closes it");
    }
    scanner->offset = (size_t)(next - text->bytes);
    scanner->lines += fields->lines;
    size_t width = file->layout.heading.width;
    bool fits = fields->count >= width && tvseg_filled_width(fields->cells, fields->count) <= width;
    enum tvseg_line_kind kind = fits && is_surely_row(fields->cells, file->layout.probe)
                                    ? TVSEG_LINE_ROW
                                    : classify(scanner, start);
    if (kind != TVSEG_LINE_ROW && kind != TVSEG_LINE_EMPTY_ROW)
        return false;
    for (size_t i = 0; i < width; i++)
        scanner->group[i] = kind == TVSEG_LINE_ROW ? fields->cells[file->order ? file->order[i] : i]
                                                   : (struct tvseg_cell){start, 0};
    return true;
}

size_t tvseg_scanner_read(struct tvseg_scanner *scanner)
{
    size_t width = scanner->columns->count;
    size_t most = GROUP_CELLS / width + 1;
    if (!scanner->group)
        scanner->group = tvseg_resize(NULL, most * width, sizeof *scanner->group);
    while (scanner->fault.status == TVSEG_OK) {
        scanner->line = scanner->group_line = scanner->lines + 1;
        if (scanner->offset == scanner->passage.text.length)
            return scanner->passage.is_overlong &&
                   TVSEG_FAIL(&scanner->fault, TVSEG_OVERLONG,
                              scanner->file->source.longest_line >> 20);
        size_t rows = scanner->file->order ? 0 : read_plain_rows(scanner, most);
        if (rows > 0 || read_record(scanner))
            return rows > 0 ? rows : 1;
    }
    return 0;
}

bool tvseg_scanner_refuse(struct tvseg_scanner *scanner, size_t column, const char *cause)
{
    const struct tvseg_column *about = &scanner->columns->at[column];
    return TVSEG_FAIL(&scanner->fault, "column \"%.200s\": \"%.*s\" %s",
                      about->origin ? about->origin : about->name,
                      TVSEG_SHOWN(scanner->cells[column]), cause);
}

/* The cause, with the option that would settle it if one is likely to. */
static const char *why_no_number(struct tvseg_cell cell, const struct tvseg_column *column)
{
    struct tvseg_notation notation = column->notation;
    notation.mark = notation.mark == ',' ? '.' : ',';
    double value = 0;
    if (tvseg_number_read(cell, &notation, &value) == TVSEG_READ_NUMBER)
        return "is not a number with this column's decimal mark; see --decimal";
    if (tvseg_cell_holds(cell, "0123456789") && cell.text[0] != '#')
        return "is not a number";
    return column->numeric ? "is not a number; if it means a missing value, name it with --na"
                           : "is not a number; if it means a missing value, name it with --na, and "
                             "to segment words use tvseg-fit -m softmax";
}

static bool read_any_number(struct tvseg_scanner *scanner, size_t column, double *value)
{
    struct tvseg_cell cell = scanner->cells[column];
    const struct tvseg_notation *notation = &scanner->columns->at[column].notation;
    switch (tvseg_number_read(cell, notation, value)) {
    case TVSEG_READ_WORD:
        return tvseg_scanner_refuse(scanner, column,
                                    why_no_number(cell, &scanner->columns->at[column]));
    case TVSEG_READ_INFINITE:
        return tvseg_scanner_refuse(scanner, column,
                                    "is infinite; to treat it as missing, name it with --na");
    case TVSEG_READ_AMBIGUOUS:
        return tvseg_scanner_refuse(scanner, column,
                                    "is ambiguous: use --decimal comma, or --decimal point if the "
                                    "comma separates thousands");
    default:
        return true;
    }
}

/* The decimal mark for the fast path. 0 if the column can't take that path: a plain number there
 * may be a code for a missing value, or need scaling to a unit such as K. */
static char plain_mark(const struct tvseg_notation *notation)
{
    return notation->missing || notation->has_multiples ? '\0'
           : notation->mark                             ? notation->mark
                                                        : '.';
}

bool tvseg_scanner_number(struct tvseg_scanner *scanner, size_t column, double *value)
{
    char mark = plain_mark(&scanner->columns->at[column].notation);
    return (mark && tvseg_plain_decimal(scanner->cells[column], mark, value)) ||
           read_any_number(scanner, column, value);
}

/* The compiler drops the arithmetic, since the value is not used. */
bool tvseg_scanner_check_number(struct tvseg_scanner *scanner, size_t column)
{
    char mark = plain_mark(&scanner->columns->at[column].notation);
    double unused = 0;
    if (mark && tvseg_plain_decimal(scanner->cells[column], mark, &unused))
        return true;
    double value = 0;
    return read_any_number(scanner, column, &value);
}

/* Returns the first row from `row` on that is no plain decimal.  With no call in it, the loop keeps
 * its constants in registers. */
TVSEG_KERNEL static size_t read_plain_numbers(const struct tvseg_cell *cells, size_t width,
                                              size_t row, size_t rows, char mark, double *values)
{
    while (row < rows && tvseg_plain_decimal(cells[row * width], mark, &values[row]))
        row++;
    return row;
}

size_t tvseg_scanner_numbers(struct tvseg_scanner *scanner, size_t column, size_t rows,
                             double *values, size_t *missing)
{
    const char mark = plain_mark(&scanner->columns->at[column].notation);
    const size_t width = scanner->columns->count;
    const struct tvseg_cell *cells = scanner->group + column;
    for (size_t row = 0; row < rows; row++) {
        if (mark && (row = read_plain_numbers(cells, width, row, rows, mark, values)) == rows)
            break;
        tvseg_scanner_select(scanner, row);
        if (!read_any_number(scanner, column, &values[row]))
            return row;
        *missing += isnan(values[row]) != 0;
    }
    return rows;
}

bool tvseg_scanner_is_missing(const struct tvseg_scanner *scanner, size_t column)
{
    const struct tvseg_column *about = &scanner->columns->at[column];
    double value = 0;
    char mark = plain_mark(&about->notation);
    if (mark && about->numeric && tvseg_plain_decimal(scanner->cells[column], mark, &value))
        return false;
    return about->numeric ? tvseg_number_read(scanner->cells[column], &about->notation, &value) ==
                                TVSEG_READ_MISSING
                          : tvseg_word_is_missing(scanner->cells[column], &about->notation);
}

bool tvseg_scanner_report(const struct tvseg_scanner *scanner, struct tvseg_error *error)
{
    return TVSEG_FAIL(error, "%s:%zu: %s", scanner->file->source.name,
                      scanner->file->lines_read + scanner->line, scanner->fault.message);
}
