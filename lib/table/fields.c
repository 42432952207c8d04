#include "table/fields.h"

#include <stdlib.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/memory.h"
#include "table/encoding.h"
#include "table/format.h"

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

/* Plain lines: printable ASCII without quotes.  This is seven times as fast as libcsv. */

/* The next delimiter, quote, control character or byte beyond ASCII. */
static const char *next_special(const char *at, char delimiter)
{
#ifdef __SSE2__
    for (;; at += sizeof(__m128i)) {
        __m128i bytes = _mm_loadu_si128((const __m128i *)at);
        /* Adding 1 makes DEL negative, like the bytes beyond it, and takes the last of them to 0.
         */
        __m128i odd = _mm_cmplt_epi8(_mm_add_epi8(bytes, _mm_set1_epi8(1)), _mm_set1_epi8(' ' + 1));
        __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(delimiter)),
                                     _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
        unsigned found = (unsigned)_mm_movemask_epi8(_mm_or_si128(odd, marks));
        if (found)
            return at + __builtin_ctz(found);
    }
#else
    while (*at != delimiter && *at != '"' && *at >= ' ' && *at <= '~')
        at++;
    return at;
#endif
}

static const char *split_plain(struct tvseg_fields *fields, const char *at, char delimiter)
{
    for (;;) {
        while (*at == ' ')
            at++;
        const char *stop = next_special(at, delimiter);
        size_t length = (size_t)(stop - at);
        while (length > 0 && at[length - 1] == ' ')
            length--;
        add_cell(fields, at, length);
        if (*stop != delimiter)
            return *stop == '\n' ? stop + 1 : NULL;
        at = stop + 1;
    }
}

static const char *split_plain_at_blanks(struct tvseg_fields *fields, const char *at)
{
    at = skip_blanks(at, ' ');
    do {
        const char *stop = next_special(at, ' ');
        if (*stop != '\n' && !is_blank(*stop, ' '))
            return NULL;
        add_cell(fields, at, (size_t)(stop - at));
        at = skip_blanks(stop, ' ');
    } while (*at != '\n');
    return at + 1;
}

/* Other records.  libcsv would let one stray quote swallow the file, so the record's extent is
 * found first. */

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

static bool ends_cell(char byte, char delimiter)
{
    return byte == '\n' || byte == delimiter || (delimiter == ' ' && byte == '\t');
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
    const char *next =
        delimiter == ' ' ? split_plain_at_blanks(fields, at) : split_plain(fields, at, delimiter);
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
