/* The reader's part in telling the time. */
#include <math.h>
#include <stdlib.h>

#include "table/melt.h"
#include "table/reader_state.h"
#include "table/timespan.h"

struct tvseg_series_clock {
    double latest;
    size_t rows;
};

static size_t place_in_file(const struct tvseg_reader *reader, size_t column)
{
    return reader->file.order ? reader->file.order[column] : column;
}

struct tvseg_stamps tvseg_reader_stamps(const struct tvseg_reader *reader)
{
    reader = reader->melt ? reader->melt->wide : reader;
    size_t time = reader->columns.time;
    return tvseg_layout_stamps(&reader->file.layout, place_in_file(reader, time),
                               reader->columns.at[time].name);
}

bool tvseg_reader_check_time(const struct tvseg_reader *reader)
{
    const struct tvseg_columns *columns = &reader->columns;
    if (!reader->input.timed || reader->input.rate > 0)
        return true;
    if (columns->time == TVSEG_NONE)
        return TVSEG_MISUSE(reader->error,
                            "--%s: a duration needs a time column (-t COL), or --rate HZ",
                            reader->input.timed);
    struct tvseg_stamps stamps = tvseg_reader_stamps(reader);
    if (stamps.form == TVSEG_STAMP_NUMBER && stamps.per_second == 0)
        tvseg_note(reader->notes,
                   "%s: column \"%s\" names no unit, so --%s takes it as seconds; if it isn't, "
                   "give --rate HZ",
                   columns->file, columns->at[columns->time].name, reader->input.timed);
    return true;
}

static void judge_stamps(struct tvseg_reader *reader)
{
    reader->stamps = tvseg_reader_stamps(reader);
    reader->stamped_files = reader->keys.file + 1;
    if (reader->stamps.is_order_guessed)
        tvseg_note(reader->notes,
                   "%s: the first rows don't show whether the day or the month comes first in "
                   "\"%.*s\"; taking the month",
                   reader->row.file, TVSEG_SHOWN(reader->row.cells[reader->columns.time]));
}

/* Checks the guess that the month comes first, when the date first changes.  If the day really came
 * first, the next day looks like a leap of a month. */
static bool check_guess(struct tvseg_reader *reader, double seconds, double latest)
{
    const double shortest_month = 27.0 * TVSEG_DAY;
    if (!reader->stamps.is_order_guessed || isnan(latest) ||
        floor(seconds / TVSEG_DAY) == floor(latest / TVSEG_DAY))
        return true;
    reader->stamps.is_order_guessed = false;
    return seconds - latest < shortest_month ||
           tvseg_reader_refuse(reader, reader->columns.time,
                               "shows that the day comes first, too late for the rows above; "
                               "write the dates as 2024-01-31");
}

bool tvseg_reader_seconds(struct tvseg_reader *reader, double *seconds)
{
    size_t series = reader->row.series, time = reader->columns.time;
    while (reader->clock_count <= series) {
        reader->clocks =
            tvseg_grow(reader->clocks, &reader->clock_capacity, series + 1, sizeof *reader->clocks);
        reader->clocks[reader->clock_count++] = (struct tvseg_series_clock){.latest = NAN};
    }
    struct tvseg_series_clock *clock = &reader->clocks[series];
    reader->zone = NAN;
    *seconds = reader->input.rate > 0 ? (double)clock->rows++ / reader->input.rate : NAN;
    if (reader->input.rate > 0 || time == TVSEG_NONE)
        return true;
    if (reader->stamped_files != reader->keys.file + 1)
        judge_stamps(reader);
    double latest = clock->latest;
    *seconds = tvseg_stamp_zoned(&reader->stamps, reader->row.cells[time], latest, &reader->zone);
    if (isnan(*seconds))
        return tvseg_reader_is_missing(reader, time) ||
               tvseg_reader_refuse(reader, time, "is not a time");
    clock->latest = *seconds;
    return check_guess(reader, *seconds, latest);
}

double tvseg_reader_zone(const struct tvseg_reader *reader)
{
    return reader->zone;
}

const struct tvseg_stamps *tvseg_reader_seconds_stamps(const struct tvseg_reader *reader)
{
    return &reader->stamps;
}

static bool shares_key(const struct tvseg_reader *reader, const struct tvseg_record *a,
                       const struct tvseg_record *b)
{
    for (size_t i = 0; i < reader->keys.columns.count; i++) {
        size_t place = place_in_file(reader, reader->keys.columns.at[i]);
        if (!tvseg_cell_equal(a->cells[place], b->cells[place]))
            return false;
    }
    return true;
}

double tvseg_reader_step(const struct tvseg_reader *reader)
{
    reader = reader->melt ? reader->melt->wide : reader;
    if (reader->input.rate > 0 || reader->columns.time == TVSEG_NONE)
        return reader->input.rate > 0 ? 1 / reader->input.rate : NAN;
    const struct tvseg_rows *rows = &reader->file.layout.sample;
    struct tvseg_stamps stamps = tvseg_reader_stamps(reader);
    size_t place = place_in_file(reader, reader->columns.time), count = 0;
    double *seconds = tvseg_alloc(rows->count, sizeof *seconds);
    for (size_t row = 0; row < rows->count; row++) {
        if (!shares_key(reader, &rows->at[0], &rows->at[row]))
            continue;
        seconds[count] = tvseg_stamp_seconds(&stamps, rows->at[row].cells[place],
                                             count > 0 ? seconds[count - 1] : NAN);
        count += isnan(seconds[count]) ? 0 : 1;
    }
    double step = tvseg_usual_step(seconds, count);
    free(seconds);
    return step;
}
