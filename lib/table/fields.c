#include "table/fields.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/encoding.h"
#include "table/format.h"
#include "table/plain.h"

static void add_cell(struct tvseg_fields *fields, const char *text, size_t length)
{
    if (fields->count == fields->capacity)
        fields->cells =
            tvseg_grow(fields->cells, &fields->capacity, fields->count + 1, sizeof *fields->cells);
    fields->cells[fields->count++] = (struct tvseg_cell){text, length};
}

static bool is_blank(char byte, char delimiter)
{
    return byte == ' ' || (byte == '\t' && delimiter != '\t');
}

static const char *skip_blanks(const char *at, char delimiter)
{
    while (is_blank(*at, delimiter))
        at++;
    return at;
}

static bool ends_cell(char byte, char delimiter)
{
    return byte == '\n' || byte == delimiter || (delimiter == ' ' && byte == '\t');
}

/* Lines of plain cells are split several times as fast as libcsv splits them. */

static const char *split_plain(struct tvseg_fields *fields, const char *at, char delimiter)
{
    struct tvseg_stops stops = tvseg_stops_from(at, delimiter);
    for (;; at++) {
        struct tvseg_cell cell;
        at = tvseg_plain_cell(&stops, at, &cell);
        if (!ends_cell(*at, delimiter))
            return NULL;
        add_cell(fields, cell.text, cell.length);
        const char *line_end = delimiter == ' ' ? skip_blanks(at, delimiter) : at;
        if (*line_end == '\n')
            return line_end + 1;
    }
}

/* Records that are not plain go to libcsv.  It would let one stray quote swallow the file, so the
 * record's extent is found first. */

enum quoting {
    QUOTES_PAIRED,
    QUOTES_LITERAL, /* `"Big" Bob`: the line's quotes are just characters */
    QUOTES_STRAY,   /* the same, after the quote has run over a line end */
    QUOTES_OPEN,
};

/* After the quote that closes the cell opened at `at`, or NULL. */
static const char *after_quoted(const char *at, const char *end)
{
    for (at++; at < end; at++)
        if (*at == '"' && (++at == end || *at != '"'))
            return at;
    return NULL;
}

static const char *after_line(const char *at, const char *end)
{
    return (const char *)memchr(at, '\n', (size_t)(end - at)) + 1;
}

static const char *after_mark(const char *at, const char *end)
{
    struct tvseg_cell rest = {at, (size_t)(end - at)};
    tvseg_cell_drop_prefix(&rest, TVSEG_BYTE_ORDER_MARK);
    return rest.text;
}

/* Sets `next` to the start of the next record, or of the next line if the quotes don't pair. */
static enum quoting measure_record(const char *start, const char *end, char delimiter,
                                   const char **next)
{
    *next = after_line(start, end);
    for (const char *at = after_mark(start, end);; at++) {
        at = skip_blanks(at, delimiter);
        if (*at == '"') {
            at = after_quoted(at, end);
            if (!at)
                return QUOTES_OPEN;
            at = delimiter == ' ' ? at : skip_blanks(at, delimiter);
            if (!ends_cell(*at, delimiter))
                return at < *next ? QUOTES_LITERAL : QUOTES_STRAY;
        }
        while (!ends_cell(*at, delimiter))
            at++;
        if (*at == '\n') {
            *next = at + 1;
            return QUOTES_PAIRED;
        }
    }
}

static bool is_printable_ascii(struct tvseg_cell cell)
{
    bool printable = true;
    for (size_t i = 0; i < cell.length; i++)
        printable &= cell.text[i] >= ' ' && cell.text[i] <= '~';
    return printable;
}

/* Until the record is done `repaired` may move, so only the cell's length is kept. */
static void take_field(void *text, size_t length, void *context)
{
    struct tvseg_fields *fields = context;
    struct tvseg_cell cell = {text ? text : "", length};
    size_t before = fields->repaired.length;
    if (is_printable_ascii(cell)) {
        cell = tvseg_cell_trim(cell);
        tvseg_text_append(&fields->repaired, cell.text, cell.length);
    } else {
        fields->scratch.length = 0;
        tvseg_append_as_utf8(&fields->scratch, cell);
        cell = tvseg_cell_trim((struct tvseg_cell){fields->scratch.bytes, fields->scratch.length});
        tvseg_format_visible(&fields->repaired, cell.text, cell.length);
    }
    add_cell(fields, NULL, fields->repaired.length - before);
}

/* Between two blanks libcsv sees an empty field, which it passes as NULL. */
static void take_field_between_blanks(void *text, size_t length, void *context)
{
    if (text)
        take_field(text, length, context);
}

static void *resize_field(void *bytes, size_t count)
{
    return tvseg_resize(bytes, count, 1);
}

static void parse_with_libcsv(struct tvseg_fields *fields, struct tvseg_cell record, char delimiter,
                              char quote)
{
    struct csv_parser *parser = &fields->parser;
    if (!fields->has_parser) {
        csv_init(parser, CSV_EMPTY_IS_NULL);
        csv_set_realloc_func(parser, resize_field);
        fields->has_parser = true;
    }
    csv_set_blk_size(parser, record.length); /* it grows by this much at a time */
    csv_set_delim(parser, (unsigned char)delimiter);
    csv_set_quote(parser, (unsigned char)quote);
    void (*take)(void *, size_t, void *) =
        delimiter == ' ' ? take_field_between_blanks : take_field;
    for (const char *tab = NULL;
         delimiter == ' ' && (tab = memchr(record.text, '\t', record.length));) {
        size_t length = (size_t)(tab - record.text);
        csv_parse(parser, record.text, length, take, NULL, fields);
        csv_parse(parser, " ", 1, take, NULL, fields);
        record = (struct tvseg_cell){tab + 1, record.length - length - 1};
    }
    csv_parse(parser, record.text, record.length, take, NULL, fields);
    csv_fini(parser, take, NULL, fields);
}

__attribute__((noinline)) static const char *
split_other(struct tvseg_fields *fields, const char *at, const char *end, char delimiter)
{
    const char *next = NULL;
    enum quoting quoting = measure_record(at, end, delimiter, &next);
    if (quoting == QUOTES_OPEN || quoting == QUOTES_STRAY)
        return NULL;
    fields->count = fields->repaired.length = 0;
    at = after_mark(at, end);
    /* A source's text has no '\r', so with that for a quote nothing is quoted. */
    parse_with_libcsv(fields, (struct tvseg_cell){at, (size_t)(next - at)}, delimiter,
                      quoting == QUOTES_PAIRED ? '"' : '\r');
    if (fields->count == 0)
        take_field(NULL, 0, fields);
    memset(tvseg_text_reserve(&fields->repaired, TVSEG_TEXT_PADDING), 0, TVSEG_TEXT_PADDING);
    const char *text = fields->repaired.bytes;
    for (size_t i = 0; i < fields->count; text += fields->cells[i++].length)
        fields->cells[i].text = text;
    while ((at = after_line(at, next)) < next)
        fields->lines++;
    return next;
}

const char *tvseg_fields_split(struct tvseg_fields *fields, const char *at, const char *end,
                               char delimiter)
{
    fields->count = 0;
    fields->lines = 1;
    const char *next = split_plain(fields, at, delimiter);
    return next ? next : split_other(fields, at, end, delimiter);
}

void tvseg_fields_free(struct tvseg_fields *fields)
{
    free(fields->cells);
    tvseg_text_free(&fields->repaired);
    tvseg_text_free(&fields->scratch);
    if (fields->has_parser)
        csv_free(&fields->parser);
    *fields = (struct tvseg_fields){0};
}

static const char *start_of_line(const char *start, const char *within)
{
    const char *line_end = memrchr(start, '\n', (size_t)(within - start));
    return line_end ? line_end + 1 : start;
}

const char *tvseg_whole_records(const char *start, const char *end, char delimiter)
{
    end = start_of_line(start, end);
    for (const char *quote = NULL; (quote = memchr(start, '"', (size_t)(end - start)));) {
        const char *record = start_of_line(start, quote);
        if (measure_record(record, end, delimiter, &start) == QUOTES_OPEN)
            return record;
    }
    return end;
}

size_t tvseg_filled_width(const struct tvseg_cell *cells, size_t count)
{
    while (count > 0 && cells[count - 1].length == 0)
        count--;
    return count;
}
