#include "table/writer.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "table/format.h"

enum {
    DEFAULT_DIGITS = 7,
    FLUSH_BYTES = 1 << 16, /* what a pipe holds */
};

/* A level this many spreads from 0 gets one more digit, and another for each further factor of
 * ten.  That always leaves five digits of the spread. */
static const double FAR_FROM_ZERO = 100;

/* Starts a cell, with room for `count` bytes, and returns where they go. */
static char *open_cell(struct tvseg_writer *out, size_t count)
{
    struct tvseg_text *buffer = &out->buffer;
    if (buffer->length + count + 2 > buffer->capacity)
        tvseg_text_reserve(buffer, count + 1);
    buffer->bytes[buffer->length] = '\t';
    buffer->length += out->in_row;
    out->in_row = true;
    return buffer->bytes + buffer->length;
}

/* R and pandas take a quote for the start of a quoted cell, unless the cell is quoted. */
static void append_quoted(struct tvseg_text *buffer, const char *text, size_t length)
{
    tvseg_text_append(buffer, "\"", 1);
    for (const char *end = text + length; text < end;) {
        const char *quote = memchr(text, '"', (size_t)(end - text));
        const char *stop = quote ? quote + 1 : end;
        tvseg_format_visible(buffer, text, (size_t)(stop - text));
        tvseg_text_append(buffer, "\"", quote ? 1 : 0);
        text = stop;
    }
    tvseg_text_append(buffer, "\"", 1);
}

void tvseg_write_cell(struct tvseg_writer *out, const char *text, size_t length)
{
    /* The reader takes "#x" for a name, but "# x" and "##" for comments. */
    bool looks_like_comment =
        !out->in_row && length > 1 && text[0] == '#' && (text[1] == ' ' || text[1] == '#');
    char *cell = open_cell(out, length);
    bool plain = !looks_like_comment;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        plain &= (byte >= ' ') & (byte < 0x7F) & (byte != '"');
        cell[i] = text[i];
    }
    if (plain)
        out->buffer.length += length;
    else if (looks_like_comment || memchr(text, '"', length))
        append_quoted(&out->buffer, text, length);
    else
        tvseg_format_visible(&out->buffer, text, length);
}

void tvseg_write_text(struct tvseg_writer *out, const char *text)
{
    tvseg_write_cell(out, text, strlen(text));
}

void tvseg_write_printf(struct tvseg_writer *out, const char *format, ...)
{
    struct tvseg_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&text, format, arguments);
    va_end(arguments);
    tvseg_write_cell(out, text.bytes, text.length);
    tvseg_text_free(&text);
}

void tvseg_write_count(struct tvseg_writer *out, size_t count)
{
    char *cell = open_cell(out, TVSEG_NUMBER_BYTES);
    out->buffer.length += tvseg_format_count(cell, count);
}

static void write_digits(struct tvseg_writer *out, double value, int digits)
{
    char *cell = open_cell(out, TVSEG_NUMBER_BYTES);
    out->buffer.length += tvseg_format_number(cell, value, out->digits ? out->digits : digits);
}

void tvseg_write_number(struct tvseg_writer *out, double value)
{
    write_digits(out, value, DEFAULT_DIGITS);
}

void tvseg_write_level(struct tvseg_writer *out, double value, double spread)
{
    int digits = DEFAULT_DIGITS;
    double reach = FAR_FROM_ZERO * spread;
    for (; digits < DBL_DIG && !(fabs(value) < reach); digits++)
        reach *= 10;
    write_digits(out, value, digits);
}

void tvseg_write_exact(struct tvseg_writer *out, double value)
{
    char *cell = open_cell(out, TVSEG_NUMBER_BYTES);
    size_t length = 0;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        length = tvseg_format_number(cell, value, digits);
        cell[length] = '\0';
        if (strtod(cell, NULL) == value)
            break;
    }
    out->buffer.length += length;
}

static void send_bytes(struct tvseg_writer *out, const char *bytes, size_t count)
{
    while (count > 0 && !out->failure) {
        ssize_t written = write(out->file, bytes, count);
        if (written >= 0) {
            bytes += written;
            count -= (size_t)written;
        } else if (errno != EINTR) {
            out->failure = errno;
        }
    }
}

void tvseg_writer_flush(struct tvseg_writer *out)
{
    if (!out->has_file)
        return;
    send_bytes(out, out->buffer.bytes, out->buffer.length);
    out->buffer.length = 0;
}

void tvseg_write_bytes(struct tvseg_writer *out, const char *bytes, size_t count)
{
    if (out->has_file && out->buffer.length + count >= FLUSH_BYTES) {
        tvseg_writer_flush(out);
        send_bytes(out, bytes, count);
    } else {
        tvseg_text_append(&out->buffer, bytes, count);
    }
}

void tvseg_writer_clear(struct tvseg_writer *cells)
{
    cells->buffer.length = 0;
    cells->in_row = false;
}

void tvseg_write_cells(struct tvseg_writer *out, const struct tvseg_writer *cells)
{
    if (!cells->in_row)
        return;
    memcpy(open_cell(out, cells->buffer.length), cells->buffer.bytes, cells->buffer.length);
    out->buffer.length += cells->buffer.length;
}

void tvseg_write_end_row(struct tvseg_writer *out)
{
    out->in_row = false;
    memcpy(open_cell(out, 1), "\n", 2);
    out->buffer.length++;
    out->in_row = false;
    if (out->buffer.length >= FLUSH_BYTES)
        tvseg_writer_flush(out);
}

void tvseg_writer_free(struct tvseg_writer *out)
{
    tvseg_text_free(&out->buffer);
}
