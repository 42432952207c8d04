/* One file or stream as text: bytes of UTF-8 or Latin-1, in lines that each end in '\n'. */
#ifndef TVSEG_TABLE_SOURCE_H
#define TVSEG_TABLE_SOURCE_H

#include <iconv.h>

#include "base/error.h"
#include "base/size.h"
#include "table/monitor.h"

/* Room for 100,000 columns with long names; a file without line ends is refused at once.  A
 * segment table has a column for each pair of those that were fitted. */
enum { TVSEG_LONGEST_LINE = 16 << 20, TVSEG_LONGEST_SEGMENT_LINE = 1 << 30 };
#define TVSEG_OVERLONG "the line is beyond the limit of %zu MiB; a table has one row on each line"

struct tvseg_source {
    const char *name;       /* for messages */
    struct tvseg_text text; /* read so far; the caller removes what it has used */
    bool ended;
    size_t longest_line;

    int descriptor;
    size_t unread; /* bytes of a regular file */
    bool owns_descriptor;
    bool is_stream;    /* a read may have to wait */
    bool recognised;   /* the first bytes have been looked at */
    bool after_return; /* the last byte was '\r' */
    bool is_wide;      /* UTF-16 or UTF-32, which `decoder` converts from `undecoded` */
    iconv_t decoder;
    struct tvseg_text undecoded;
    struct tvseg_monitor *monitor; /* which rewrites the text, or NULL */
};

/* "-" is stdin.  Close the source either way. */
bool tvseg_source_open(struct tvseg_source *source, const char *path, struct tvseg_error *error);
void tvseg_source_close(struct tvseg_source *source);

/* Waits for more, and reads about `count` bytes at most.  It may add nothing to the text. */
bool tvseg_source_read(struct tvseg_source *source, size_t count, struct tvseg_error *error);

/* From now on the text, and what is in it already, is rewritten as monitor.h says. */
bool tvseg_source_rewrite(struct tvseg_source *source, size_t skipped, struct tvseg_error *error);

/* How much more to read after an unfinished line of this length, which is searched again after
 * each read: as much again, up to a limit. */
static inline size_t tvseg_source_growth(size_t unfinished)
{
    const size_t most = TVSEG_LONGEST_LINE / 16;
    return tvseg_fewer(unfinished, most);
}

/* In the text and still to come; SIZE_MAX for a stream that goes on. */
size_t tvseg_source_bytes_left(const struct tvseg_source *source);

/* Whether a read would return at once, or does so within that time. */
bool tvseg_source_is_ready(const struct tvseg_source *source, int milliseconds);

#endif
