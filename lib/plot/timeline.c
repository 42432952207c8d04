#include "plot/timeline.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/date.h"
#include "table/number.h"

/* Up to this share of the rows may lack a time or step back, as when clocks change in autumn.
 * They are drawn at the time before them. */
static const double MOST_STRAYS = 0.1;

/* Beyond this span of time, or its inverse, the axis's arithmetic would under- or overflow. */
static const double LEAST_SPAN = 1e-100;

/* In mean steps.  Weekends and holidays in daily data stay well below it. */
static const double PAUSE_STEPS = 20;

/* Numbers from 2001 to 2096 as seconds since 1970, or as milli-, micro- or nanoseconds. */
static const double EPOCH_LOW = 1e9, EPOCH_HIGH = 4e9;
enum { EPOCH_UNITS = 4 };

/* A cell that is no time becomes NaN. */
static void parse_times(const struct tvseg_column *column, const struct tvseg_series *series,
                        bool day_first, double *times)
{
    for (size_t row = 0; row < series->rows; row++) {
        struct tvseg_cell cell = tvseg_series_time(series, row);
        if (column->numeric)
            tvseg_number_read(cell, &column->notation, &times[row]);
        else if (!tvseg_date_parse(cell, day_first, &times[row]))
            times[row] = NAN;
    }
}

/* Makes the times run one way, from the first to the last.  Returns how many it had to change. */
static size_t straighten(double *times, size_t rows)
{
    size_t first = 0, last = rows - 1;
    while (first < last && isnan(times[first]))
        first++;
    while (last > first && isnan(times[last]))
        last--;
    double direction = times[last] - times[first];
    if (!(fabs(direction) > LEAST_SPAN && fabs(direction) < 1 / LEAST_SPAN))
        return rows;
    double before = times[first], final = times[last];
    size_t strays = 0;
    for (size_t row = 0; row < rows; row++) {
        bool between = direction > 0 ? times[row] >= before && times[row] <= final
                                     : times[row] <= before && times[row] >= final;
        strays += !between;
        before = times[row] = between ? times[row] : before;
    }
    return strays;
}

static double longest_step(const double *times, size_t rows)
{
    double longest = 0;
    for (size_t row = 1; row < rows; row++)
        longest = fmax(longest, fabs(times[row] - times[row - 1]));
    return longest;
}

/* Dates such as 01/02/2024 are read in the order that leaves fewer strays, or else the smaller
 * leaps.  NULL if neither will do. */
static double *read_times(const struct tvseg_column *column, const struct tvseg_series *series)
{
    size_t rows = series->rows;
    double *times = tvseg_alloc(rows, sizeof *times);
    parse_times(column, series, false, times);
    size_t strays = straighten(times, rows);
    struct tvseg_cell first = tvseg_series_time(series, 0);
    bool iso = first.length > 4 && first.text[4] == '-' && tvseg_is_digit(first.text[2]);
    if (!column->numeric && !iso) {
        double *other = tvseg_alloc(rows, sizeof *other);
        parse_times(column, series, true, other);
        size_t other_strays = straighten(other, rows);
        bool better =
            other_strays < strays ||
            (other_strays == strays && longest_step(other, rows) < longest_step(times, rows));
        free(better ? times : other);
        times = better ? other : times;
        strays = better ? other_strays : strays;
    }
    if ((double)strays <= MOST_STRAYS * (double)rows)
        return times;
    free(times);
    return NULL;
}

/* Turns epoch numbers into seconds. */
static enum tvseg_scale scale_of_numbers(double *times, size_t rows)
{
    double low = fmin(times[0], times[rows - 1]), high = fmax(times[0], times[rows - 1]);
    for (int unit = 0; unit < EPOCH_UNITS; unit++) {
        double per_second = pow(1000, unit);
        if (low < EPOCH_LOW * per_second || high > EPOCH_HIGH * per_second)
            continue;
        for (size_t row = 0; row < rows; row++)
            times[row] /= per_second;
        return TVSEG_SCALE_CALENDAR;
    }
    bool whole = low == floor(low) && high == floor(high) && high - low >= (double)rows - 1;
    return whole ? TVSEG_SCALE_WHOLE : TVSEG_SCALE_NUMBER;
}

/* The parser gives a date that lacks its year 1970 or 1972, which the axis must not show. */
static enum tvseg_scale scale_of_dates(const struct tvseg_series *series, double first)
{
    static const double END_OF_1972 = 94694400;
    struct tvseg_cell cell = tvseg_series_time(series, 0);
    bool invented = first >= 0 && first < END_OF_1972 && !memmem(cell.text, cell.length, "197", 3);
    return invented ? TVSEG_SCALE_CLOCK : TVSEG_SCALE_CALENDAR;
}

static double time_of(const struct tvseg_timeline *timeline, double row)
{
    if (!timeline->times)
        return row + 1;
    size_t before = (size_t)fmin(fmax(row, 0), (double)timeline->rows - 2);
    const double *times = timeline->times + before;
    return times[0] + (row - (double)before) * (times[1] - times[0]);
}

double tvseg_timeline_place(const struct tvseg_timeline *timeline, double row)
{
    return tvseg_axis_place(&timeline->axis, time_of(timeline, row));
}

struct tvseg_timeline tvseg_timeline_of(const struct tvseg_columns *columns,
                                        const struct tvseg_series *series,
                                        struct tvseg_notes *notes)
{
    size_t rows = series->rows;
    struct tvseg_timeline timeline = {
        .axis.scale = TVSEG_SCALE_WHOLE, .title = "row", .rows = rows};
    if (series->times && rows > 1) {
        const struct tvseg_column *column = &columns->at[columns->time];
        double *times = timeline.times = read_times(column, series);
        if (times) {
            timeline.title = column->name;
            timeline.axis.scale =
                column->numeric ? scale_of_numbers(times, rows) : scale_of_dates(series, times[0]);
            timeline.pause = PAUSE_STEPS * fabs(times[rows - 1] - times[0]) / (double)(rows - 1);
        } else {
            tvseg_note(notes,
                       "series \"%s\": column \"%s\" is not times in order, so the axis "
                       "counts rows",
                       series->name, column->name);
        }
    }
    timeline.axis.first = time_of(&timeline, -0.5);
    timeline.axis.last = time_of(&timeline, (double)rows - 0.5);
    return timeline;
}
