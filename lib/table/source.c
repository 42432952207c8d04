#include "table/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdint.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/size.h"
#include "table/encoding.h"
#include "table/foreign.h"

enum {
    SIGNATURE_BYTES = 4,  /* enough for any byte order mark */
    PIPE_BYTES = 1 << 20, /* the most that Linux grants by default; fewer wake-ups for both ends */
};

bool tvseg_source_open(struct tvseg_source *source, const char *path, struct tvseg_error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    *source = (struct tvseg_source){.name = is_stdin ? "stdin" : path,
                                    .longest_line = TVSEG_LONGEST_LINE};
    source->descriptor = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (source->descriptor < 0 || fstat(source->descriptor, &status) != 0)
        return TVSEG_FAIL(error, "%s: %s", source->name, strerror(errno));
    source->owns_descriptor = !is_stdin;
    source->is_stream = !S_ISREG(status.st_mode);
    source->unread = (size_t)status.st_size;
    if (is_stdin && isatty(source->descriptor))
        return TVSEG_MISUSE(error, "no input: stdin is a terminal; name a file or pipe one in");
    if (S_ISFIFO(status.st_mode))
        fcntl(source->descriptor, F_SETPIPE_SZ, PIPE_BYTES);
    return true;
}

void tvseg_source_close(struct tvseg_source *source)
{
    if (source->owns_descriptor)
        close(source->descriptor);
    if (source->is_wide)
        iconv_close(source->decoder);
    tvseg_monitor_free(source->monitor);
    tvseg_text_free(&source->text);
    tvseg_text_free(&source->undecoded);
    *source = (struct tvseg_source){0};
}

size_t tvseg_source_bytes_left(const struct tvseg_source *source)
{
    return source->is_stream && !source->ended ? SIZE_MAX : source->text.length + source->unread;
}

bool tvseg_source_is_ready(const struct tvseg_source *source, int milliseconds)
{
    struct pollfd request = {.fd = source->descriptor, .events = POLLIN};
    return !source->is_stream || source->ended || poll(&request, 1, milliseconds) > 0;
}

static bool read_bytes(struct tvseg_source *source, struct tvseg_text *into, size_t count,
                       struct tvseg_error *error)
{
    char *end = tvseg_text_reserve(into, count + TVSEG_TEXT_PADDING);
    for (;;) {
        ssize_t got = read(source->descriptor, end, count);
        if (got >= 0) {
            into->length += (size_t)got;
            source->unread -= tvseg_fewer((size_t)got, source->unread);
            source->ended = got == 0;
            return true;
        }
        if (errno == EAGAIN)
            tvseg_source_is_ready(source, -1);
        else if (errno != EINTR)
            return TVSEG_FAIL(error, "%s: %s", source->name, strerror(errno));
    }
}

/* Reads the first bytes, which may be a short line of a live stream, and chooses the decoder. */
static bool recognise(struct tvseg_source *source, size_t count, struct tvseg_error *error)
{
    struct tvseg_text *text = &source->text;
    do {
        if (!read_bytes(source, text, count, error))
            return false;
    } while (!source->ended && text->length < SIGNATURE_BYTES &&
             !memchr(text->bytes, '\n', text->length));
    struct tvseg_cell start = {text->bytes, text->length};
    const char *encoding = tvseg_wide_encoding(start);
    if (!encoding)
        return tvseg_check_first_bytes(start, source->name, error);
    source->decoder = iconv_open("UTF-8", encoding);
    if ((intptr_t)source->decoder == -1)
        return TVSEG_FAIL(error, "%s: this system can't convert %s", source->name, encoding);
    source->is_wide = true;
    source->undecoded = *text;
    *text = (struct tvseg_text){0};
    return true;
}

static bool decode(struct tvseg_source *source, struct tvseg_error *error)
{
    char *from = source->undecoded.bytes;
    size_t left = source->undecoded.length;
    size_t room = 2 * left;
    char *to = tvseg_text_reserve(&source->text, room + TVSEG_TEXT_PADDING);
    bool invalid = iconv(source->decoder, &from, &left, &to, &room) == SIZE_MAX && errno == EILSEQ;
    if (invalid || (source->ended && left > 0))
        return TVSEG_FAIL(error, "%s: this is a binary file, or damaged UTF-16", source->name);
    source->text.length = (size_t)(to - source->text.bytes);
    memmove(source->undecoded.bytes, from, left);
    source->undecoded.length = left;
    return true;
}

/* Turns "\r\n" and "\r" into "\n", in the text from `start` on. */
static void unify_line_ends(struct tvseg_source *source, size_t start)
{
    char *bytes = source->text.bytes;
    size_t length = source->text.length;
    if (start == length)
        return;
    size_t kept = start;
    size_t at = start + (source->after_return && bytes[start] == '\n');
    source->after_return = bytes[length - 1] == '\r';
    while (at < length) {
        const char *found = memchr(bytes + at, '\r', length - at);
        size_t count = (found ? (size_t)(found + 1 - bytes) : length) - at;
        if (kept < at)
            memmove(bytes + kept, bytes + at, count);
        kept += count;
        at += count;
        if (found) {
            bytes[kept - 1] = '\n';
            at += at < length && bytes[at] == '\n';
        }
    }
    source->text.length = kept;
}

/* Makes the text from `start` on what the callers are promised. */
static bool finish_text(struct tvseg_source *source, size_t start, struct tvseg_error *error)
{
    struct tvseg_text *text = &source->text;
    if (source->monitor &&
        !tvseg_monitor_rewrite(source->monitor, text, start, source->ended, error))
        return false;
    if (source->ended && text->length > 0 && text->bytes[text->length - 1] != '\n')
        tvseg_text_append(text, "\n", 1);
    memset(tvseg_text_reserve(text, TVSEG_TEXT_PADDING), 0, TVSEG_TEXT_PADDING);
    return true;
}

bool tvseg_source_rewrite(struct tvseg_source *source, size_t skipped, struct tvseg_error *error)
{
    source->monitor = tvseg_monitor_create(source->name, skipped);
    return finish_text(source, 0, error);
}

bool tvseg_source_read(struct tvseg_source *source, size_t count, struct tvseg_error *error)
{
    struct tvseg_text *text = &source->text;
    size_t start = text->length;
    bool read = source->recognised
                    ? read_bytes(source, source->is_wide ? &source->undecoded : text, count, error)
                    : recognise(source, count, error);
    source->recognised = true;
    if (!read || (source->is_wide && !decode(source, error)))
        return false;
    unify_line_ends(source, start);
    return finish_text(source, start, error);
}
