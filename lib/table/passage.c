#include "table/passage.h"

/* A longer run of blank lines is passed on, so that memory stays bounded. */
enum { LONGEST_TRAILER = 2 << 20 };

bool tvseg_file_has_more(const struct tvseg_file *file)
{
    return !file->source.ended || file->source.text.length > 0;
}

/* The last line before `end`, if it is a record by itself; if not, a record of no cells. */
static struct tvseg_record line_before(struct tvseg_file *file, const char *start, const char *end)
{
    const char *line_end = memrchr(start, '\n', (size_t)(end - 1 - start));
    struct tvseg_record record = {.start = line_end ? line_end + 1 : start};
    size_t quotes = 0;
    for (const char *at = record.start; at < end; at++)
        quotes += *at == '"';
    if (quotes % 2 == 0 &&
        tvseg_fields_split(&file->fields, record.start, end, file->layout.excerpt.delimiter)) {
        record.cells = file->fields.cells;
        record.count = file->fields.count;
        record.filled = tvseg_filled_width(record.cells, record.count);
        record.is_remark = tvseg_is_remark(record.start);
    }
    return record;
}

static struct tvseg_cell first_text(const struct tvseg_record *record)
{
    const struct tvseg_cell *cell = record->cells;
    while (cell->length == 0)
        cell++;
    return *cell;
}

/* Blank lines and a footer are no rows if the file ends with them, so they are held back until
 * something follows.  Returns where they start. */
static const char *before_trailer(struct tvseg_file *file, const char *start, const char *end)
{
    const struct tvseg_layout *layout = &file->layout;
    for (bool has_footer = false; end > start;) {
        struct tvseg_record line = line_before(file, start, end);
        if (line.count == 0 || (layout->heading.width == 1 && line.start[0] == '"'))
            break;
        /* Among words, two rows "total" are a series. */
        bool is_footer =
            (!has_footer || layout->heading.typed[0]) && tvseg_layout_is_footer(layout, &line);
        if (!is_footer && line.filled > 0 &&
            !(line.is_remark && tvseg_layout_classify(layout, &line) == TVSEG_LINE_PASSED))
            break;
        if (is_footer && file->source.ended)
            tvseg_note(file->notes, "%s: left out the footer \"%.*s\"", file->source.name,
                       TVSEG_SHOWN(first_text(&line)));
        has_footer |= is_footer;
        end = line.start;
    }
    return end;
}

/* The passage takes the source's buffer, and the source the passage's, with what is left over. */
static void hand_over(struct tvseg_source *source, size_t count, struct tvseg_passage *passage)
{
    struct tvseg_text rest = passage->text;
    rest.length = 0;
    if (!source->ended)
        tvseg_text_append(&rest, source->text.bytes + count, source->text.length - count);
    memset(tvseg_text_reserve(&rest, TVSEG_TEXT_PADDING), 0, TVSEG_TEXT_PADDING);
    passage->text = source->text;
    passage->text.length = count;
    source->text = rest;
}

static size_t passage_length(struct tvseg_file *file, bool *is_overlong)
{
    const struct tvseg_text *text = &file->source.text;
    const char *start = text->bytes;
    const char *end = start + text->length;
    const char *last = file->is_by_lines ? memrchr(start, '\n', text->length) : NULL;
    const char *whole =
        last ? last + 1 : tvseg_whole_records(start, end, file->layout.excerpt.delimiter);
    *is_overlong = (size_t)(end - whole) > file->source.longest_line;
    if (*is_overlong || (file->source.ended && whole < end)) {
        /* If a quote is open, the passage's reader finds it and knows its line. */
        const char *line_end = memchr(whole, '\n', (size_t)(end - whole));
        return (size_t)((line_end ? line_end + 1 : whole) - start);
    }
    const char *rows_end = file->is_by_lines ? whole : before_trailer(file, start, whole);
    bool is_endless = !file->source.ended && whole - rows_end > LONGEST_TRAILER;
    return (size_t)((is_endless ? whole : rows_end) - start);
}

bool tvseg_file_next_passage(struct tvseg_file *file, size_t size, struct tvseg_passage *passage,
                             struct tvseg_writer *out, struct tvseg_error *error)
{
    struct tvseg_source *source = &file->source;
    for (size_t more = size;; more = tvseg_source_growth(source->text.length) + size) {
        size_t target = source->text.length + more;
        while (source->text.length < target && !source->ended && tvseg_source_is_ready(source, 0))
            if (!tvseg_source_read(source, target - source->text.length, error))
                return false;
        size_t length = passage_length(file, &passage->is_overlong);
        if (length > 0 || source->ended || passage->is_overlong) {
            hand_over(source, length, passage);
            return true;
        }
        if (out && !tvseg_source_is_ready(source, 0))
            tvseg_writer_flush(out);
        if (!tvseg_source_read(source, size, error))
            return false;
    }
}
