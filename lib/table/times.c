#include "table/times.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/date.h"

/* Half a byte a row, and a look-up passes eight lines on average. */
enum { ROWS_PER_START = 16 };

static struct tvseg_cell line_at(const struct tvseg_times *times, const char *at)
{
    const char *end = memchr(at, '\n', (size_t)(times->lines.bytes + times->lines.length - at));
    return (struct tvseg_cell){at, (size_t)(end - at)};
}

/* Times of one length are in the order of their text if they start with the year, or are numbers,
 * or share a date.  That saves reading most of them. */
static bool looks_forward(struct tvseg_cell before, struct tvseg_cell after)
{
    const size_t date = strlen("31/01/2024");
    if (before.length != after.length || after.length < 3 || after.text[0] == '-')
        return false;
    bool sorts = (tvseg_is_digit(after.text[1]) && tvseg_is_digit(after.text[2])) ||
                 (after.length > date && memcmp(before.text, after.text, date) == 0);
    return sorts && memcmp(before.text, after.text, after.length) <= 0;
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

void tvseg_times_append(struct tvseg_times *times, struct tvseg_cell lines,
                        const struct tvseg_notation *notation)
{
    size_t offset = times->lines.length;
    tvseg_text_append(&times->lines, lines.text, lines.length);
    for (; offset < times->lines.length; times->count++) {
        size_t row = times->count;
        if (row % ROWS_PER_START == 0) {
            times->starts = tvseg_grow(times->starts, &times->capacity, row / ROWS_PER_START + 1,
                                       sizeof *times->starts);
            times->starts[row / ROWS_PER_START] = offset;
        }
        struct tvseg_cell time = line_at(times, times->lines.bytes + offset);
        if (row > 0 && times->first_backward == 0) {
            struct tvseg_cell before = {time.text - 1 - times->last_length, times->last_length};
            if (!looks_forward(before, time) && runs_backwards(before, time, notation))
                times->first_backward = row;
        }
        times->last_length = time.length;
        offset += time.length + 1;
    }
}

struct tvseg_cell tvseg_times_at(const struct tvseg_times *times, size_t row)
{
    struct tvseg_cell time =
        line_at(times, times->lines.bytes + times->starts[row / ROWS_PER_START]);
    for (size_t i = 0; i < row % ROWS_PER_START; i++)
        time = line_at(times, time.text + time.length + 1);
    return time;
}

void tvseg_times_free(struct tvseg_times *times)
{
    tvseg_text_free(&times->lines);
    free(times->starts);
    *times = (struct tvseg_times){0};
}
