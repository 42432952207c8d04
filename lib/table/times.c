#include "table/times.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/size.h"

/* The offset of one row in so many is kept.  That costs half a byte a row, and a look-up passes
 * eight lines on average. */
enum { ROWS_PER_START = 16 };

/* The form of the stamps is judged on this many rows, spread over the series: enough for one in
 * each month of three centuries. */
enum { JUDGED_ROWS = 4096 };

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

/* 01/02/03 is not blamed if any order would be forward, since the column's is not yet known. */
static bool runs_backwards(struct tvseg_cell before, struct tvseg_cell after,
                           const struct tvseg_notation *notation)
{
    double from = 0;
    double to = 0;
    if (!tvseg_cell_holds(before, "/:") &&
        tvseg_number_read(before, notation, &from) == TVSEG_READ_NUMBER)
        return tvseg_number_read(after, notation, &to) == TVSEG_READ_NUMBER && to < from;
    bool backwards = false;
    for (enum tvseg_date_order order = TVSEG_MONTH_FIRST; order <= TVSEG_YEAR_FIRST; order++) {
        if (!tvseg_date_parse(before, order, &from) || !tvseg_date_parse(after, order, &to))
            continue;
        if (to >= from)
            return false;
        backwards = true;
    }
    double period = backwards ? tvseg_date_period(before) : 0;
    return backwards && !(period > 0 && from - to > period / 2);
}

void tvseg_times_append(struct tvseg_times *times, struct tvseg_cell lines,
                        const struct tvseg_notation *notation)
{
    size_t offset = times->lines.length;
    if (times->count == 0)
        times->notation = *notation;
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

struct tvseg_stamps tvseg_times_stamps(const struct tvseg_times *times, const char *name)
{
    size_t count = tvseg_fewer(times->count, JUDGED_ROWS);
    struct tvseg_cell *cells = tvseg_alloc(count, sizeof *cells);
    for (size_t i = 0; i < count; i++)
        cells[i] = tvseg_times_at(times, i * (times->count - 1) / tvseg_more(count - 1, 1));
    struct tvseg_stamps stamps =
        tvseg_stamps_find(cells, count, tvseg_cell_of(name), &times->notation);
    free(cells);
    return stamps;
}

void tvseg_times_seconds(const struct tvseg_times *times, const struct tvseg_stamps *stamps,
                         double *seconds)
{
    const char *at = times->lines.bytes;
    double latest = NAN;
    for (size_t row = 0; row < times->count; row++) {
        struct tvseg_cell time = line_at(times, at);
        seconds[row] = tvseg_stamp_seconds(stamps, time, latest);
        latest = isnan(seconds[row]) ? latest : seconds[row];
        at += time.length + 1;
    }
}

static double wall_clock(const struct tvseg_stamps *stamps, struct tvseg_cell time, double before)
{
    double zone = 0, seconds = tvseg_stamp_zoned(stamps, time, before, &zone);
    return isnan(zone) ? seconds : seconds + zone;
}

void tvseg_times_wall_clock(const struct tvseg_times *times, const struct tvseg_stamps *stamps,
                            bool roughly, double *seconds)
{
    double latest = NAN, step = NAN;
    for (size_t start = 0; start < times->count; start += ROWS_PER_START) {
        size_t end = tvseg_fewer(start + ROWS_PER_START, times->count);
        struct tvseg_cell time = tvseg_times_at(times, start);
        bool is_even = roughly && end < times->count && !isnan(step) &&
                       wall_clock(stamps, tvseg_times_at(times, end), latest) ==
                           latest + (ROWS_PER_START + 1) * step;
        for (size_t row = start; row < end; row++) {
            if (!is_even && row > start)
                time = line_at(times, time.text + time.length + 1);
            seconds[row] = is_even ? latest + step : wall_clock(stamps, time, latest);
            step = seconds[row] - latest;
            latest = isnan(seconds[row]) ? latest : seconds[row];
        }
    }
}

struct tvseg_times *tvseg_times_share(struct tvseg_times *times, size_t start, size_t end)
{
    if (end - start == times->count) {
        times->sharers++;
        return times;
    }
    struct tvseg_cell first = tvseg_times_at(times, start), last = tvseg_times_at(times, end - 1);
    struct tvseg_times *part = tvseg_alloc(1, sizeof *part);
    first.length = (size_t)(last.text - first.text) + last.length + 1;
    tvseg_times_append(part, first, &times->notation);
    return part;
}

void tvseg_times_release(struct tvseg_times *times)
{
    if (!times || times->sharers-- > 0)
        return;
    tvseg_text_free(&times->lines);
    free(times->starts);
    free(times);
}
