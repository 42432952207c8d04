#include "table/file.h"

#include <stdlib.h>

#include "base/clock.h"
#include "table/columns.h"
#include "table/foreign.h"

enum {
    READ_BYTES = 1 << 16,
    /* The layout is judged on this many lines, and while it is unsettled on 16 times as many. */
    EXCERPT_LINES = 256,
    EXCERPT_GROWTH = 16,
    MOST_EXCERPT_LINES = 1 << 16,
    /* An excerpt ends with the line that takes it past this, if it has a few lines by then. */
    EXCERPT_BYTES = 2 << 20,
    LEAST_EXCERPT_LINES = 8,
    /* An unattended stream is judged on so many rows, which are too few to show a change. */
    BRIEF_ROWS = 12,
};

/* How long a live stream may take to fill the excerpt: too short for a person to notice.  After a
 * few lines of words it gets longer. */
enum { PATIENCE_MILLISECONDS = 100, WORDS_PATIENCE_MILLISECONDS = 1000 };

/* The lines of a source that have been counted for the excerpt. */
struct gathering {
    size_t bytes, lines;
    bool is_paused;
};

static void drop_text(struct tvseg_text *text, size_t count)
{
    if (count > 0)
        memmove(text->bytes, text->bytes + count, text->length - count + TVSEG_TEXT_PADDING);
    text->length -= count;
}

static bool is_full(const struct gathering *excerpt)
{
    return excerpt->lines >= MOST_EXCERPT_LINES ||
           (excerpt->bytes >= EXCERPT_BYTES && excerpt->lines >= LEAST_EXCERPT_LINES);
}

static void count_lines(const struct tvseg_text *text, size_t wanted, struct gathering *excerpt)
{
    while (excerpt->lines < wanted && !is_full(excerpt) && excerpt->bytes < text->length) {
        const char *end = memchr(text->bytes + excerpt->bytes, '\n', text->length - excerpt->bytes);
        if (!end)
            return;
        excerpt->bytes = (size_t)(end + 1 - text->bytes);
        excerpt->lines++;
    }
}

static bool read_on(struct tvseg_file *file, const struct gathering *excerpt,
                    struct tvseg_error *error)
{
    size_t unfinished = file->source.text.length - excerpt->bytes;
    struct tvseg_cell start = {file->source.text.bytes, file->source.text.length};
    if (tvseg_cell_drop_prefix(&start, "series\t"))
        file->source.longest_line = TVSEG_LONGEST_SEGMENT_LINE;
    if (unfinished > file->source.longest_line)
        return TVSEG_FAIL(error, "%s:%zu: " TVSEG_OVERLONG, file->source.name,
                          file->lines_read + excerpt->lines + 1, file->source.longest_line >> 20);
    return tvseg_source_read(&file->source, READ_BYTES + tvseg_source_growth(unfinished), error);
}

static bool skip_lines(struct tvseg_file *file, size_t count, struct tvseg_error *error)
{
    while (file->lines_read < count) {
        struct gathering skipped = {0};
        count_lines(&file->source.text, count - file->lines_read, &skipped);
        if (skipped.lines == 0 && file->source.ended)
            break;
        if (skipped.lines == 0 && !read_on(file, &skipped, error))
            return false;
        drop_text(&file->source.text, skipped.bytes);
        file->lines_read += skipped.lines;
    }
    return true;
}

/* The excerpt is measured in lines, so that it doesn't depend on how a pipe delivers them. */
static bool gather(struct tvseg_file *file, size_t wanted, bool is_live, struct gathering *excerpt,
                   struct tvseg_error *error)
{
    size_t had = excerpt->lines;
    double deadline = 0;
    for (excerpt->is_paused = false;;) {
        count_lines(&file->source.text, wanted, excerpt);
        if (excerpt->lines == wanted || is_full(excerpt) || file->source.ended)
            return true;
        if (is_live && excerpt->lines > had) {
            deadline = deadline > 0 ? deadline : 1e3 * tvseg_seconds() + PATIENCE_MILLISECONDS;
            double left = deadline - 1e3 * tvseg_seconds();
            excerpt->is_paused = !tvseg_source_is_ready(&file->source, left > 0 ? (int)left : 0);
            if (excerpt->is_paused)
                return true;
        }
        if (!read_on(file, excerpt, error))
            return false;
    }
}

/* Words alone may be a title and a header, whose rows are on their way. */
static bool is_words(const struct tvseg_layout *layout)
{
    return !memchr(layout->heading.typed, true, layout->heading.width);
}

static bool will_do_for_now(const struct tvseg_file *file)
{
    const struct tvseg_layout *layout = &file->layout;
    return layout->rows > 0 && !(is_words(layout) && layout->rows < LEAST_EXCERPT_LINES &&
                                 tvseg_source_is_ready(&file->source, WORDS_PATIENCE_MILLISECONDS));
}

/* Gathers the excerpt, refuses text that is no table, and rewrites a system monitor's output as
 * one.  With --header, --no-header or --delimiter, the text is taken for a table as it is. */
static bool gather_table(struct tvseg_file *file, size_t wanted, const struct tvseg_input *input,
                         struct gathering *excerpt, struct tvseg_error *error)
{
    struct tvseg_source *source = &file->source;
    struct tvseg_cell lines = {0};
    do {
        if (!gather(file, wanted, input->live, excerpt, error))
            return false;
        lines = (struct tvseg_cell){source->text.bytes, excerpt->bytes};
    } while (excerpt->is_paused && tvseg_is_monitor_banner(lines));
    if (source->monitor || lines.length == 0 || input->header || input->no_header ||
        input->delimiter)
        return true;
    if (!tvseg_is_monitor(lines))
        return tvseg_check_first_lines(lines, source->name, error);
    *excerpt = (struct gathering){0};
    return tvseg_source_rewrite(source, file->lines_read, error) &&
           gather(file, wanted, input->live, excerpt, error);
}

static bool find_layout(struct tvseg_file *file, const struct tvseg_dialect *dialect,
                        struct tvseg_error *error)
{
    struct gathering excerpt = {0};
    bool is_brief = dialect->input->unattended;
    for (size_t wanted = is_brief ? BRIEF_ROWS + 1 : EXCERPT_LINES;;) {
        if (!gather_table(file, wanted, dialect->input, &excerpt, error))
            return false;
        const struct tvseg_text *text = &file->source.text;
        file->is_hurried = excerpt.is_paused || is_brief;
        bool is_all = excerpt.lines < wanted && !excerpt.is_paused && !is_full(&excerpt);
        tvseg_layout_free(&file->layout);
        file->layout =
            tvseg_layout_find((struct tvseg_cell){text->bytes, excerpt.bytes}, is_all, dialect);
        if (is_all || is_full(&excerpt) ||
            (is_brief            ? file->layout.rows >= BRIEF_ROWS && !is_words(&file->layout)
             : excerpt.is_paused ? will_do_for_now(file)
                                 : tvseg_layout_is_settled(&file->layout)))
            return true;
        wanted += is_brief            ? wanted / BRIEF_ROWS
                  : excerpt.is_paused ? 0
                                      : wanted * (EXCERPT_GROWTH - 1);
    }
}

static size_t line_of(const struct tvseg_file *file, size_t record)
{
    return file->lines_read + file->layout.excerpt.records[record].line + 1;
}

static bool check_layout(const struct tvseg_file *file, struct tvseg_error *error)
{
    const struct tvseg_heading *heading = &file->layout.heading;
    const char *name = file->source.name;
    if (file->layout.excerpt.count == 0 && file->lines_read == 0)
        return TVSEG_FAIL(error, "%s: no rows: the input is empty", name);
    if (file->layout.rows == 0)
        return TVSEG_FAIL(error, "%s: no rows%s", name, heading->names ? " below the header" : "");
    if (heading->width > TVSEG_MOST_COLUMNS && !heading->is_ours)
        return TVSEG_FAIL(error,
                          "%s: %zu columns are beyond the limit of %d; a series runs down a "
                          "column, so transpose the table or cut it",
                          name, heading->width, TVSEG_MOST_COLUMNS);
    if (heading->is_doubtful)
        return TVSEG_FAIL(error,
                          "%s:%zu: this is a header with numbers in it, or a row with a word that "
                          "is not a number; say which with --header or --no-header",
                          name, line_of(file, heading->header));
    return true;
}

/* Without a header, a line 1,5 is one number or two. */
static void note_commas(const struct tvseg_file *file)
{
    const struct tvseg_layout *layout = &file->layout;
    const struct tvseg_census *census = layout->censuses;
    if (layout->heading.names || layout->notation->mark)
        return;
    if (layout->heading.width == 1 && census->notation.mark == ',')
        tvseg_note(file->notes,
                   "%s: took the commas for decimal marks; if not, use --delimiter comma",
                   file->source.name);
    if (layout->heading.width == 2 && layout->excerpt.delimiter == ',' && census[0].falls > 1 &&
        census[0].is_whole && census[1].is_whole && census[1].numbers == layout->rows)
        tvseg_note(file->notes, "%s: took the commas for delimiters; if not, use --decimal comma",
                   file->source.name);
}

static void note_guesses(const struct tvseg_file *file)
{
    const struct tvseg_heading *heading = &file->layout.heading;
    const char *name = file->source.name;
    if (heading->is_numbered)
        tvseg_note(file->notes,
                   "%s:%zu: took 0, 1, ... for a header; if it is a row, use --no-header", name,
                   line_of(file, heading->header));
    if (heading->may_be_numbered)
        tvseg_note(file->notes, "%s:%zu: took 0 for a value; if it is pandas' header, use --header",
                   name, line_of(file, heading->first_row));
    if (heading->passes_lines && heading->names)
        tvseg_note(file->notes, "%s: took line %zu for the header and line %zu for the first row",
                   name, line_of(file, heading->header), line_of(file, heading->first_row));
    else if (heading->passes_lines)
        tvseg_note(file->notes, "%s: took line %zu for the first row", name,
                   line_of(file, heading->first_row));
    for (size_t i = 0; i < heading->width; i++) {
        const struct tvseg_census *census = &file->layout.censuses[i];
        bool is_decimal = tvseg_cell_holds(census->guessed, (char[]){census->notation.mark, '\0'});
        if (census->guessed.length > 0 && tvseg_census_is_numeric(census))
            tvseg_note(file->notes,
                       "%s: column %zu: took \"%.*s\" for %s; if it is not, use --decimal %s", name,
                       i + 1, TVSEG_SHOWN(census->guessed), is_decimal ? "a decimal" : "thousands",
                       census->notation.mark == ',' ? "point" : "comma");
    }
}

static void note_conversions(const struct tvseg_file *file)
{
    for (size_t i = 0; i < file->layout.heading.width; i++) {
        const struct tvseg_census *census = &file->layout.censuses[i];
        const char *unit = census->notation.unit;
        struct tvseg_text value = {0};
        if (census->converted.length > 0 &&
            tvseg_number_spell(census->converted, &census->notation, &value))
            tvseg_note(file->notes, "%s: column %zu: read \"%.*s\" as %s%s%s", file->source.name,
                       i + 1, TVSEG_SHOWN(census->converted), value.bytes, *unit ? " " : "", unit);
        tvseg_text_free(&value);
    }
}

bool tvseg_file_open(struct tvseg_file *file, const char *path, const struct tvseg_dialect *dialect,
                     struct tvseg_notes *notes, struct tvseg_error *error)
{
    *file = (struct tvseg_file){.notes = notes, .is_by_lines = dialect->input->unattended};
    if (!tvseg_source_open(&file->source, path, error) ||
        !skip_lines(file, dialect->input->skip, error) || !find_layout(file, dialect, error))
        return false;
    if (dialect->input->is_empty)
        *dialect->input->is_empty = file->layout.rows == 0;
    if (!check_layout(file, error))
        return false;
    note_guesses(file);
    note_conversions(file);
    if (!dialect->delimiter)
        note_commas(file);
    drop_text(&file->source.text, file->layout.heading_bytes);
    file->lines_read += file->layout.heading_lines;
    return true;
}

void tvseg_file_close(struct tvseg_file *file)
{
    tvseg_source_close(&file->source);
    tvseg_layout_free(&file->layout);
    tvseg_fields_free(&file->fields);
    free(file->order);
    file->order = NULL;
}
