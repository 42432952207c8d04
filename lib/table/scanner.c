#include "table/scanner.h"

#include <stdlib.h>

void tvseg_scanner_rewind(struct tvseg_scanner *scanner)
{
    scanner->offset = scanner->line = scanner->lines = 0;
    scanner->fault.status = TVSEG_OK;
}

void tvseg_scanner_free(struct tvseg_scanner *scanner)
{
    tvseg_text_free(&scanner->passage.text);
    tvseg_fields_free(&scanner->fields);
    free(scanner->arranged);
    scanner->arranged = NULL;
}

/* For a file with its columns in another order, or for a row without any cells. */
static void arrange(struct tvseg_scanner *scanner, bool is_empty)
{
    size_t count = scanner->columns->count;
    if (!scanner->arranged)
        scanner->arranged = tvseg_alloc(count, sizeof *scanner->arranged);
    for (size_t i = 0; i < count; i++)
        scanner->arranged[i] =
            is_empty ? tvseg_cell_of("") : scanner->fields.cells[scanner->file->order[i]];
    scanner->cells = scanner->arranged;
}

/* Spares nearly every row the full classification. */
static bool is_surely_row(const struct tvseg_layout *layout, const struct tvseg_fields *fields)
{
    return fields->count == layout->heading.width && layout->probe != TVSEG_NONE &&
           tvseg_looks_numeric(fields->cells[layout->probe]) &&
           (fields->cells[0].length == 0 || fields->cells[0].text[0] != '#');
}

static enum tvseg_line classify(struct tvseg_scanner *scanner, const char *start)
{
    const struct tvseg_fields *fields = &scanner->fields;
    const struct tvseg_heading *heading = &scanner->file->layout.heading;
    struct tvseg_record record = {.cells = fields->cells,
                                  .count = fields->count,
                                  .filled = tvseg_filled_width(fields->cells, fields->count),
                                  .start = start,
                                  .is_remark = tvseg_is_remark(start)};
    enum tvseg_line kind = tvseg_layout_classify(&scanner->file->layout, &record);
    if (kind == TVSEG_LINE_RAGGED)
        tvseg_error_set(&scanner->fault, TVSEG_BAD_DATA,
                        "ragged row: %zu field%s, but the %s has %zu column%s", record.count,
                        record.count == 1 ? "" : "s", heading->names ? "header" : "table",
                        heading->width, heading->width == 1 ? "" : "s");
    if (kind == TVSEG_LINE_OTHER_HEADER)
        tvseg_error_set(&scanner->fault, TVSEG_BAD_DATA,
                        "a different header, or a row in which each value is not a number: it "
                        "starts with \"%.*s\"",
                        TVSEG_SHOWN(record.cells[0]));
    return kind;
}

bool tvseg_scanner_next(struct tvseg_scanner *scanner)
{
    const struct tvseg_layout *layout = &scanner->file->layout;
    const struct tvseg_text *text = &scanner->passage.text;
    struct tvseg_fields *fields = &scanner->fields;
    while (scanner->offset < text->length) {
        const char *start = text->bytes + scanner->offset;
        const char *next = tvseg_fields_split(fields, start, text->bytes + text->length,
                                              layout->excerpt.delimiter);
        scanner->line = scanner->lines + 1;
        if (!next)
            return TVSEG_FAIL(&scanner->fault, "a quote opens a cell, and none closes it");
        scanner->offset = (size_t)(next - text->bytes);
        scanner->lines += fields->lines;
        enum tvseg_line kind =
            is_surely_row(layout, fields) ? TVSEG_LINE_ROW : classify(scanner, start);
        if (kind == TVSEG_LINE_PASSED)
            continue;
        scanner->cells = fields->cells;
        if (kind == TVSEG_LINE_EMPTY_ROW || (kind == TVSEG_LINE_ROW && scanner->file->order))
            arrange(scanner, kind == TVSEG_LINE_EMPTY_ROW);
        return scanner->fault.status == TVSEG_OK;
    }
    scanner->line = scanner->lines + 1;
    return scanner->passage.is_overlong && TVSEG_FAIL(&scanner->fault, TVSEG_OVERLONG);
}

bool tvseg_scanner_refuse(struct tvseg_scanner *scanner, size_t column, const char *cause)
{
    return TVSEG_FAIL(&scanner->fault, "column \"%.200s\": \"%.*s\" %s",
                      scanner->columns->at[column].name, TVSEG_SHOWN(scanner->cells[column]),
                      cause);
}

/* The cause, with the option that would settle it if one is likely to. */
static const char *why_no_number(struct tvseg_cell cell, struct tvseg_notation notation)
{
    notation.mark = notation.mark == ',' ? '.' : ',';
    double value = 0;
    if (tvseg_number_read(cell, &notation, &value) == TVSEG_READ_NUMBER)
        return "is not a number with this column's decimal mark; see --decimal";
    return tvseg_cell_holds(cell, "0123456789") && cell.text[0] != '#'
               ? "is not a number"
               : "is not a number; if it means a missing value, name it with --na";
}

bool tvseg_scanner_number(struct tvseg_scanner *scanner, size_t column, double *value)
{
    struct tvseg_cell cell = scanner->cells[column];
    const struct tvseg_notation *notation = &scanner->columns->at[column].notation;
    switch (tvseg_number_read(cell, notation, value)) {
    case TVSEG_READ_WORD:
        return tvseg_scanner_refuse(scanner, column, why_no_number(cell, *notation));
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

bool tvseg_scanner_is_missing(const struct tvseg_scanner *scanner, size_t column)
{
    const struct tvseg_column *about = &scanner->columns->at[column];
    double value = 0;
    return about->numeric ? tvseg_number_read(scanner->cells[column], &about->notation, &value) ==
                                TVSEG_READ_MISSING
                          : tvseg_word_is_missing(scanner->cells[column], &about->notation);
}

bool tvseg_scanner_report(const struct tvseg_scanner *scanner, struct tvseg_error *error)
{
    return TVSEG_FAIL(error, "%s:%zu: %s", scanner->file->source.name,
                      scanner->file->lines_read + scanner->line, scanner->fault.message);
}
