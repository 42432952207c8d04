#include "table/excerpt.h"

#include <stdlib.h>

#include "base/size.h"
#include "table/date.h"
#include "table/encoding.h"
#include "table/fields.h"

/* They start with '#', but are values. */
static const char SPREADSHEET_ERRORS[] = "#N/A,#NA,#DIV/0!,#VALUE!,#REF!,#NUM!,#NAME?,#NULL!,#NV";

/* Zeros where a logger lost power, or the end mark of DOS. */
static bool is_filler(const char *start)
{
    const char *at = start;
    while (*at == '\0' || *at == '\032')
        at++;
    return at > start && *at == '\n';
}

bool tvseg_is_remark(const char *start)
{
    if (strncmp(start, TVSEG_BYTE_ORDER_MARK, 3) == 0)
        start += 3;
    start += strspn(start, " ");
    if (*start == '#')
        return !tvseg_cell_among((struct tvseg_cell){start, strcspn(start, "\n\t ,;|")},
                                 SPREADSHEET_ERRORS);
    struct tvseg_cell rule = {start, strspn(start, "-=+|: ")};
    if (start[rule.length] == '\n')
        return memmem(rule.text, rule.length, "----", 4) ||
               memmem(rule.text, rule.length, "====", 4) ||
               (memmem(rule.text, rule.length, "---", 3) && tvseg_cell_holds(rule, "|+"));
    return is_filler(start) || strncmp(start, "```", 3) == 0 ||
           (strncmp(start, "sep=", 4) == 0 && start[4] != '\n' && start[5] == '\n');
}

enum tvseg_kind tvseg_kind_of(struct tvseg_cell cell, const struct tvseg_notation *notation)
{
    double value = 0;
    switch (tvseg_number_read(cell, notation, &value)) {
    case TVSEG_READ_MISSING:
        return tvseg_cell_among(cell, "NaN") ? TVSEG_KIND_NUMBER : TVSEG_KIND_MISSING;
    case TVSEG_READ_WORD:
        return tvseg_is_date(cell) ? TVSEG_KIND_DATE : TVSEG_KIND_WORD;
    default:
        return TVSEG_KIND_NUMBER;
    }
}

bool tvseg_record_is_full(const struct tvseg_record *record)
{
    return record->filled > 0 && !record->is_remark;
}

bool tvseg_record_equal(const struct tvseg_record *a, const struct tvseg_record *b)
{
    if (a->filled != b->filled)
        return false;
    for (size_t i = 0; i < a->filled; i++)
        if (!tvseg_cell_equal(a->cells[i], b->cells[i]))
            return false;
    return true;
}

/* One allocation: the cells, then their text. */
static const struct tvseg_cell *keep_cells(struct tvseg_pool *pool, const struct tvseg_cell *cells,
                                           size_t count)
{
    size_t bytes = count * sizeof *cells;
    for (size_t i = 0; i < count; i++)
        bytes += cells[i].length;
    struct tvseg_cell *kept = tvseg_pool_adopt(pool, tvseg_resize(NULL, bytes, 1));
    char *text = (char *)(kept + count);
    for (size_t i = 0; i < count; text += cells[i++].length)
        kept[i] =
            (struct tvseg_cell){memcpy(text, cells[i].text, cells[i].length), cells[i].length};
    return kept;
}

/* Of equally common counts the first seen wins, since it is the header's. */
static void find_usual_count(struct tvseg_excerpt *excerpt)
{
    size_t most = 1;
    for (size_t i = 0; i < excerpt->count; i++)
        most = tvseg_more(most, excerpt->records[i].count);
    size_t *tally = tvseg_alloc(most + 1, sizeof *tally);
    for (size_t i = 0; i < excerpt->count; i++) {
        bool full = tvseg_record_is_full(&excerpt->records[i]);
        tally[excerpt->records[i].count] += full;
        excerpt->full_records += full;
    }
    excerpt->usual_count = 1;
    for (size_t i = 0; i < excerpt->count; i++) {
        size_t count = excerpt->records[i].count;
        if (count > 1 && tally[count] > excerpt->usual_records) {
            excerpt->usual_count = count;
            excerpt->usual_records = tally[count];
        }
    }
    free(tally);
}

struct tvseg_excerpt tvseg_excerpt_split(struct tvseg_cell text, char delimiter)
{
    struct tvseg_excerpt excerpt = {.delimiter = delimiter};
    struct tvseg_fields fields = {0};
    size_t capacity = 0;
    size_t line = 0;
    /* A TRC file opens with three lines of settings, which look like a table of their own. */
    struct tvseg_cell opening = text;
    tvseg_cell_drop_prefix(&opening, TVSEG_BYTE_ORDER_MARK);
    size_t settings = tvseg_cell_drop_prefix(&opening, "PathFileType") ? 3 : 0;
    for (const char *at = text.text, *end = at + text.length; at < end;) {
        struct tvseg_record record = {
            .start = at, .line = line, .is_remark = line < settings || tvseg_is_remark(at)};
        const char *next = tvseg_fields_split(&fields, at, end, delimiter);
        struct tvseg_cell stray = tvseg_cell_of("\"");
        record.count = next ? fields.count : 1;
        record.cells = keep_cells(&excerpt.pool, next ? fields.cells : &stray, record.count);
        record.filled = tvseg_filled_width(record.cells, record.count);
        excerpt.records = tvseg_grow(excerpt.records, &capacity, excerpt.count + 1, sizeof record);
        excerpt.records[excerpt.count++] = record;
        line += fields.lines;
        at = next ? next : (const char *)memchr(at, '\n', (size_t)(end - at)) + 1;
    }
    tvseg_fields_free(&fields);
    find_usual_count(&excerpt);
    return excerpt;
}

void tvseg_excerpt_free(struct tvseg_excerpt *excerpt)
{
    free(excerpt->records);
    tvseg_pool_free(&excerpt->pool);
    *excerpt = (struct tvseg_excerpt){0};
}
