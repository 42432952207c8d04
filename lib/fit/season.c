#include "fit/season.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/size.h"
#include "season/period.h"
#include "table/times.h"

/* Months differ in length, so times that are months apart are counted in months. */
static const double MONTH = TVSEG_YEAR / 12, SHORTEST_MONTH = 28.0 * TVSEG_DAY;

/* So many steps show the usual one, and so many columns the period. */
enum { JUDGED_STEPS = 255, JUDGED_COLUMNS = 8 };

static struct tvseg_cycle by_rows(const struct tvseg_frame *frame,
                                  const struct tvseg_series *series)
{
    return (struct tvseg_cycle){
        .rows = series->rows, .tick = 1, .unit = frame->rate > 0 ? 1 / frame->rate : 0};
}

/* The median step that isn't 0, or 0. */
static double find_tick(const double *times, size_t rows)
{
    double steps[JUDGED_STEPS];
    size_t count = 0, stride = tvseg_parts(rows, JUDGED_STEPS);
    for (size_t from = 1; from < rows; from += stride) {
        size_t row = from;
        while (row + 1 < tvseg_fewer(from + stride, rows) && !(times[row] > times[row - 1]))
            row++;
        if (times[row] > times[row - 1])
            steps[count++] = times[row] - times[row - 1];
    }
    return count > 0 ? gsl_stats_select(steps, 1, count, (count - 1) / 2) : 0;
}

/* Goes by the wall clock, with its summer time, since daily routines do.  A row without a time
 * takes the one before.  The tick is 0 if time doesn't pass. */
static struct tvseg_cycle by_clock(const struct tvseg_frame *frame,
                                   const struct tvseg_series *series, bool roughly,
                                   struct tvseg_pool *pool)
{
    size_t rows = series->rows;
    double *times = tvseg_pool_adopt(pool, tvseg_resize(NULL, rows, sizeof *times));
    struct tvseg_stamps stamps =
        tvseg_times_stamps(series->times, frame->columns->at[frame->columns->time].name);
    tvseg_times_wall_clock(series->times, &stamps, roughly, times);
    size_t first = 0, last = rows - 1;
    while (first < last && isnan(times[first]))
        first++;
    while (first < last && isnan(times[last]))
        last--;
    double origin = times[first], sign = times[last] < origin ? -1 : 1, latest = 0;
    for (size_t row = 0; row < rows; row++)
        latest = times[row] = isfinite(times[row] - origin) ? sign * (times[row] - origin) : latest;
    return (struct tvseg_cycle){
        rows, times, find_tick(times, rows),
        .unit = stamps.form != TVSEG_STAMP_NUMBER || stamps.per_second > 0 ? 1 : 0};
}

static struct tvseg_cycle to_search(const struct tvseg_frame *frame,
                                    const struct tvseg_series *series, bool roughly,
                                    struct tvseg_pool *pool)
{
    if (!series->times || frame->rate > 0)
        return by_rows(frame, series);
    struct tvseg_cycle cycle = by_clock(frame, series, roughly, pool);
    if (cycle.unit > 0 && cycle.tick >= SHORTEST_MONTH) {
        double *months = tvseg_pool_doubles(pool, cycle.rows);
        for (size_t row = 0; row < cycle.rows; row++)
            months[row] = rint(cycle.times[row] / MONTH);
        cycle = (struct tvseg_cycle){cycle.rows, months, .tick = rint(cycle.tick / MONTH),
                                     .unit = MONTH};
    }
    return cycle.tick > 0 ? cycle : by_rows(frame, series);
}

/* The longest period among the columns, since a week holds its days. */
static void search(const struct tvseg_terms *terms, const struct tvseg_series *series, bool strict,
                   struct tvseg_cycle *cycle, struct tvseg_pool *pool)
{
    struct tvseg_pool scratch = {0};
    struct tvseg_cycle trial = to_search(terms->frame, series, true, &scratch);
    size_t count = terms->responses.count, judged = tvseg_fewer(count, JUDGED_COLUMNS);
    double period = 0;
    for (size_t j = 0; j < judged; j++) {
        tvseg_season_find(&trial, series->values[terms->responses.at[j * count / judged]], strict);
        period = fmax(period, trial.period);
    }
    tvseg_pool_free(&scratch);
    *cycle =
        period > 0 ? to_search(terms->frame, series, false, pool) : by_rows(terms->frame, series);
    cycle->period = period;
}

/* Each row that is absent shifts the phase of all that follow. */
static void note_slips(const struct tvseg_frame *frame, const struct tvseg_series *series,
                       size_t period, struct tvseg_notes *notes)
{
    struct tvseg_pool pool = {0};
    struct tvseg_cycle clock = to_search(frame, series, true, &pool);
    double low = INFINITY, high = -INFINITY;
    for (size_t row = period; clock.times && row < clock.rows; row++) {
        low = fmin(low, clock.times[row] - clock.times[row - period]);
        high = fmax(high, clock.times[row] - clock.times[row - period]);
    }
    if (high - low >= clock.tick)
        tvseg_note(notes,
                   "%zu rows don't always take the same time, so the season slips; give "
                   "--season a duration, such as 1d, to go by the clock",
                   period);
    tvseg_pool_free(&pool);
}

bool tvseg_season_asked(const struct tvseg_request *request, const struct tvseg_terms *terms,
                        const struct tvseg_series *series, struct tvseg_cycle *cycle,
                        struct tvseg_pool *pool, struct tvseg_notes *notes,
                        struct tvseg_error *error)
{
    const struct tvseg_frame *frame = terms->frame;
    struct tvseg_timespan span = request->season;
    *cycle = by_rows(frame, series);
    if (request->season_word == TVSEG_SEASON_AUTO)
        search(terms, series, false, cycle, pool);
    if (tvseg_timespan_is_zero(span))
        return true;
    if (span.seconds == 0) {
        cycle->period = (double)span.rows;
        if (span.rows > series->rows / 2)
            return TVSEG_FAIL(error,
                              "a season of %zu rows needs two periods, but there are %zu rows",
                              span.rows, series->rows);
        note_slips(frame, series, span.rows, notes);
        return true;
    }
    if (frame->rate == 0) {
        *cycle = by_clock(frame, series, false, pool);
        cycle->unit = 1;
    }
    cycle->period = span.seconds / cycle->unit;
    if (cycle->tick == 0 || tvseg_cycle_length(cycle) < 2 * cycle->period)
        return TVSEG_FAIL(error, "the season needs two periods, but the series holds %.2g",
                          tvseg_cycle_length(cycle) / cycle->period);
    return cycle->period >= 2 * cycle->tick ||
           TVSEG_FAIL(error, "the season is shorter than two of the series' steps");
}

bool tvseg_season_suggested(const struct tvseg_request *request, const struct tvseg_terms *terms,
                            const struct tvseg_series *series, struct tvseg_cycle *cycle,
                            struct tvseg_pool *pool)
{
    if (!terms->open_form || tvseg_request_is_nonparametric(request) ||
        request->season_word != TVSEG_SEASON_UNSAID || cycle->period > 0)
        return false;
    for (size_t j = 0; j < terms->responses.count; j++)
        if (tvseg_is_angle(terms->response_circles[j]))
            return false;
    search(terms, series, true, cycle, pool);
    return cycle->period > 0;
}

void tvseg_season_write(const struct tvseg_cycle *cycle, struct tvseg_writer *out)
{
    if (cycle->period > 0 && cycle->unit > 0 && cycle->unit != MONTH)
        tvseg_write_duration(out, cycle->period * cycle->unit);
    else
        tvseg_write_number(out, cycle->period > 0 ? cycle->period / cycle->tick : NAN);
}
