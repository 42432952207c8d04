#include "table/times.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/date.h"

/* Half a byte a row, and a look-up passes eight lines on average. */
enum { ROWS_PER_START = 16 };

void tvseg_times_append(struct tvseg_times *times, struct tvseg_cell lines, size_t count)
{
    tvseg_text_append(&times->lines, lines.text, lines.length);
    times->count += count;
}

static struct tvseg_cell line_at(const char *at)
{
    return (struct tvseg_cell){at, (size_t)((const char *)rawmemchr(at, '\n') - at)};
}

/* Numbers and dates of one length that start with the largest unit are in the order of their
 * text, which saves reading them. */
static bool is_surely_forward(struct tvseg_cell before, struct tvseg_cell after)
{
    return before.length == after.length && before.length > 4 && before.text[0] != '-' &&
           tvseg_is_digit(before.text[1]) && tvseg_is_digit(before.text[2]) &&
           memcmp(before.text, after.text, before.length) <= 0;
}

/* 01/02/2024 is not blamed if either order of day and month would be forward. */
static bool runs_backwards(struct tvseg_cell before, struct tvseg_cell after,
                           const struct tvseg_notation *notation)
{
    double from = 0;
    double to = 0;
    if (!tvseg_cell_holds(before, "/:") &&
        tvseg_number_read(before, notation, &from) == TVSEG_READ_NUMBER)
        return tvseg_number_read(after, notation, &to) == TVSEG_READ_NUMBER && to < from;
    bool backwards = false;
    for (int day_first = 0; day_first <= 1; day_first++) {
        if (!tvseg_date_parse(before, day_first, &from) || !tvseg_date_parse(after, day_first, &to))
            continue;
        if (to >= from)
            return false;
        backwards = true;
    }
    return backwards;
}

size_t tvseg_times_index(struct tvseg_times *times, const struct tvseg_notation *notation)
{
    times->starts = tvseg_alloc(times->count / ROWS_PER_START + 1, sizeof *times->starts);
    size_t backwards = 0;
    struct tvseg_cell before = {0};
    for (size_t row = 0, offset = 0; row < times->count; row++) {
        if (row % ROWS_PER_START == 0)
            times->starts[row / ROWS_PER_START] = offset;
        struct tvseg_cell time = line_at(times->lines.bytes + offset);
        if (row > 0 && !backwards && !is_surely_forward(before, time) &&
            runs_backwards(before, time, notation))
            backwards = row;
        offset += time.length + 1;
        before = time;
    }
    return backwards;
}

struct tvseg_cell tvseg_times_at(const struct tvseg_times *times, size_t row)
{
    struct tvseg_cell time = line_at(times->lines.bytes + times->starts[row / ROWS_PER_START]);
    for (size_t i = 0; i < row % ROWS_PER_START; i++)
        time = line_at(time.text + time.length + 1);
    return time;
}

void tvseg_times_free(struct tvseg_times *times)
{
    tvseg_text_free(&times->lines);
    free(times->starts);
    *times = (struct tvseg_times){0};
}
