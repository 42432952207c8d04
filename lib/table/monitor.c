#include "table/monitor.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/monitor_line.h"
#include "table/source.h"

/* More than sar has. */
enum { MOST_REPORTS = 64 };

/* Each cell of its header and of its latest row stands after a tab. */
struct report {
    struct tvseg_text header, row;
    size_t header_count, row_count;
};

struct tvseg_monitor {
    const char *name;
    size_t lines_in, lines_out;
    struct tvseg_text unread;
    struct tvseg_monitor_line line;
    struct tvseg_text time; /* the latest */
    bool rows_start_with_time, time_is_last;

    /* Only when the reports start again is it known which is the last, whose rows carry those of
     * the others.  Until then the first row waits. */
    struct report reports[MOST_REPORTS];
    size_t report_count, current;
    size_t rows_in_current;
    size_t waiting_line; /* 0 if no row waits */
    bool has_begun;
};

static struct tvseg_cell cell_of(const struct tvseg_text *text)
{
    return (struct tvseg_cell){text->bytes, text->length};
}

static void copy_text(struct tvseg_text *to, const struct tvseg_text *from)
{
    to->length = 0;
    tvseg_text_append(to, from->bytes, from->length);
}

/* Removes the next line from the text, if that holds a whole one. */
static bool take_line(struct tvseg_cell *text, struct tvseg_cell *line)
{
    const char *end = text->length > 0 ? memchr(text->text, '\n', text->length) : NULL;
    if (!end)
        return false;
    *line = (struct tvseg_cell){text->text, (size_t)(end - text->text)};
    *text = (struct tvseg_cell){end + 1, text->length - line->length - 1};
    return true;
}

/* The banner may have been cut off.  A header in a comment, as pidstat -h writes it, needs no help.
 */
bool tvseg_is_monitor(struct tvseg_cell text)
{
    struct tvseg_monitor_line line = {0};
    struct tvseg_cell next = {0};
    bool is_sysstat = false;
    while (line.kind <= TVSEG_MONITOR_STAMP && take_line(&text, &next)) {
        tvseg_monitor_line_read(&line, next);
        is_sysstat |= line.kind == TVSEG_MONITOR_BANNER && tvseg_cell_drop_prefix(&next, "Linux ");
    }
    struct tvseg_cell names = cell_of(&line.cells);
    bool is_known = is_sysstat || tvseg_cell_drop_prefix(&names, "\ttotal\tmerged\tsectors") ||
                    tvseg_cell_drop_prefix(&names, "\tr\tb\tswpd") ||
                    (line.starts_with_time && tvseg_cell_holds(names, "%/-") && line.count > 1 &&
                     memmem(next.text, next.length, "  ", 2));
    bool is_monitor =
        line.kind == TVSEG_MONITOR_HEADER && is_known && !tvseg_cell_holds(next, "\t,;|");
    tvseg_monitor_line_free(&line);
    return is_monitor;
}

bool tvseg_is_monitor_banner(struct tvseg_cell text)
{
    struct tvseg_monitor_line line = {0};
    bool has_banner = false;
    for (struct tvseg_cell next; line.kind <= TVSEG_MONITOR_STAMP && take_line(&text, &next);) {
        tvseg_monitor_line_read(&line, next);
        has_banner |= line.kind == TVSEG_MONITOR_BANNER;
    }
    bool is_all = line.kind <= TVSEG_MONITOR_STAMP;
    tvseg_monitor_line_free(&line);
    return has_banner && is_all;
}

struct tvseg_monitor *tvseg_monitor_create(const char *name, size_t skipped)
{
    struct tvseg_monitor *monitor = tvseg_alloc(1, sizeof *monitor);
    monitor->name = name;
    monitor->lines_in = monitor->lines_out = skipped;
    return monitor;
}

void tvseg_monitor_free(struct tvseg_monitor *monitor)
{
    if (!monitor)
        return;
    for (size_t i = 0; i < monitor->report_count; i++) {
        tvseg_text_free(&monitor->reports[i].header);
        tvseg_text_free(&monitor->reports[i].row);
    }
    tvseg_text_free(&monitor->unread);
    tvseg_text_free(&monitor->time);
    tvseg_monitor_line_free(&monitor->line);
    free(monitor);
}

/* Some locales follow each time with its zone, in the header and the rows alike. */
static size_t zone_length(const struct report *report)
{
    size_t length = 1 + strcspn(report->header.bytes + 1, "\t");
    return report->row.length > length && report->header.length > length &&
                   memcmp(report->header.bytes, report->row.bytes, length + 1) == 0
               ? length
               : 0;
}

/* vmstat heads its time with the zone's name, and with -d has no name for the disks. */
static struct tvseg_cell names_of(const struct tvseg_monitor *monitor, const struct report *report)
{
    struct tvseg_cell names = cell_of(&report->header);
    if (monitor->time_is_last)
        names.length = (size_t)(strrchr(names.text, '\t') - names.text);
    return names;
}

static void write_line(struct tvseg_monitor *monitor, size_t number, bool is_header,
                       struct tvseg_text *out)
{
    for (monitor->lines_out++; monitor->lines_out < number; monitor->lines_out++)
        tvseg_text_append(out, "\n", 1);
    size_t start = out->length;
    struct tvseg_cell time = is_header ? tvseg_cell_of("time") : cell_of(&monitor->time);
    bool has_time = monitor->time.length > 0;
    if (has_time && !monitor->time_is_last)
        tvseg_text_append(out, time.text, time.length);
    for (size_t i = 0; i < monitor->report_count; i++) {
        const struct report *report = &monitor->reports[i];
        if (report->row_count == 0)
            continue;
        struct tvseg_cell cells = is_header ? names_of(monitor, report) : cell_of(&report->row);
        if (is_header && monitor->time_is_last && report->row_count == report->header_count)
            tvseg_text_printf(out, "disk");
        size_t skipped = monitor->rows_start_with_time ? zone_length(report) : 0;
        skipped += out->length == start && skipped < cells.length;
        tvseg_text_append(out, cells.text + skipped, cells.length - skipped);
    }
    if (has_time && monitor->time_is_last)
        tvseg_text_printf(out, "\t%.*s", (int)time.length, time.text);
    tvseg_text_append(out, "\n", 1);
}

static void begin(struct tvseg_monitor *monitor, struct tvseg_text *out)
{
    if (monitor->has_begun || monitor->waiting_line == 0)
        return;
    write_line(monitor, monitor->waiting_line - 1, true, out);
    write_line(monitor, monitor->waiting_line, false, out);
    monitor->has_begun = true;
}

static bool take_header(struct tvseg_monitor *monitor, struct tvseg_text *out,
                        struct tvseg_error *error)
{
    const struct tvseg_monitor_line *line = &monitor->line;
    size_t index = 0;
    while (index < monitor->report_count &&
           !tvseg_cell_equal(cell_of(&monitor->reports[index].header), cell_of(&line->cells)))
        index++;
    if (index < monitor->report_count) {
        begin(monitor, out);
    } else if (monitor->has_begun || index == MOST_REPORTS) {
        return TVSEG_FAIL(
            error,
            "%s:%zu: a report with other columns starts here; ask the monitor for one "
            "report at a time",
            monitor->name, monitor->lines_in);
    } else {
        copy_text(&monitor->reports[index].header, &line->cells);
        monitor->reports[monitor->report_count++].header_count = line->count;
    }
    monitor->rows_start_with_time |= line->starts_with_time;
    monitor->current = index;
    monitor->rows_in_current = 0;
    return true;
}

/* pidstat's last column may hold blanks. */
static void join_command(struct report *report)
{
    struct tvseg_cell header = cell_of(&report->header);
    if (!tvseg_cell_drop_suffix(&header, "\tCommand"))
        return;
    for (; report->row_count > report->header_count; report->row_count--)
        *(char *)memrchr(report->row.bytes, '\t', report->row.length) = ' ';
}

static bool take_row(struct tvseg_monitor *monitor, struct tvseg_text *out,
                     struct tvseg_error *error)
{
    const struct tvseg_monitor_line *line = &monitor->line;
    bool is_in_last = monitor->current + 1 == monitor->report_count;
    if (monitor->rows_in_current++ > 0) {
        if (!is_in_last)
            return TVSEG_FAIL(error,
                              "%s:%zu: this report had one row at first, and now has more; ask the "
                              "monitor for one report at a time",
                              monitor->name, monitor->lines_in);
        begin(monitor, out);
    }
    struct report *report = &monitor->reports[monitor->current];
    copy_text(&report->row, &line->cells);
    report->row_count = line->count;
    join_command(report);
    if (line->time.length > 0) {
        copy_text(&monitor->time, &line->time);
        monitor->time_is_last = !line->starts_with_time;
    }
    if (!monitor->has_begun)
        monitor->waiting_line = monitor->lines_in;
    else if (is_in_last)
        write_line(monitor, monitor->lines_in, false, out);
    /* vmstat has one report, whose first columns these are. */
    if (strncmp(report->header.bytes, "\tr\tb\t", 5) == 0)
        begin(monitor, out);
    return true;
}

static bool take(struct tvseg_monitor *monitor, struct tvseg_cell text, struct tvseg_text *out,
                 struct tvseg_error *error)
{
    struct tvseg_monitor_line *line = &monitor->line;
    monitor->lines_in++;
    tvseg_monitor_line_read(line, text);
    /* Among sar's lines, one that starts with a word is an average, in whatever language. */
    if (monitor->rows_start_with_time && !line->starts_with_time && text.length > 0 &&
        !tvseg_is_digit(text.text[0]))
        return true;
    if (line->kind == TVSEG_MONITOR_STAMP) {
        begin(monitor, out);
        copy_text(&monitor->time, &line->time);
    }
    if (line->kind == TVSEG_MONITOR_HEADER)
        return take_header(monitor, out, error);
    return line->kind != TVSEG_MONITOR_ROW || monitor->report_count == 0 ||
           take_row(monitor, out, error);
}

bool tvseg_monitor_rewrite(struct tvseg_monitor *monitor, struct tvseg_text *text, size_t start,
                           bool is_last, struct tvseg_error *error)
{
    struct tvseg_text *unread = &monitor->unread;
    tvseg_text_append(unread, text->bytes + start, text->length - start);
    tvseg_text_append(unread, "\n", is_last);
    text->length = start;
    struct tvseg_cell rest = cell_of(unread);
    for (struct tvseg_cell line; take_line(&rest, &line);)
        if (!take(monitor, line, text, error))
            return false;
    if (rest.length > TVSEG_LONGEST_LINE)
        return TVSEG_FAIL(error, "%s:%zu: " TVSEG_OVERLONG, monitor->name, monitor->lines_in + 1,
                          (size_t)TVSEG_LONGEST_LINE >> 20);
    memmove(unread->bytes, rest.text, unread->length = rest.length);
    if (is_last)
        begin(monitor, text);
    return true;
}
