#include "table/timetable.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "table/times.h"

/* In usual steps.  A longer leap forward is a pause, and one back is a clock that was set. Weekends
 * in daily data, and stamps that arrive out of order, stay well below it. */
static const double LONG_STEP = 20;

/* Two more than asked for, since a moment may be added at the first row and after the last. */
static void make_room(struct tvseg_timetable *timetable, size_t moments)
{
    timetable->at = tvseg_alloc(moments + 2, sizeof *timetable->at);
}

static void add(struct tvseg_timetable *timetable, size_t row, double clock, double zone)
{
    if (isnan(clock) || (timetable->count > 0 && timetable->at[timetable->count - 1].row == row))
        return;
    if (timetable->count == 0 && row > 0)
        timetable->at[timetable->count++] = (struct tvseg_moment){.clock = NAN, .zone = zone};
    timetable->at[timetable->count++] =
        (struct tvseg_moment){.row = row, .clock = clock, .zone = zone};
}

static void read_rate(struct tvseg_timetable *timetable, double rate)
{
    make_room(timetable, 1);
    add(timetable, 0, 0, NAN);
    timetable->step = 1 / rate;
    timetable->stamps.per_second = 1;
}

static double zone_of(const struct tvseg_timetable *timetable, struct tvseg_cell time)
{
    double zone = NAN;
    tvseg_stamp_zoned(&timetable->stamps, time, NAN, &zone);
    return zone;
}

static void read_series(struct tvseg_timetable *timetable, const struct tvseg_frame *frame,
                        const struct tvseg_series *series)
{
    double *seconds = tvseg_series_seconds(frame, series);
    timetable->step = tvseg_usual_step(seconds, series->rows);
    timetable->stamps =
        tvseg_times_stamps(series->times, frame->columns->at[frame->columns->time].name);
    make_room(timetable, series->rows);
    for (size_t row = 0; row < series->rows; row++) {
        /* If the first time has no zone, the others need not be read twice. */
        bool zoned = timetable->count == 0 || !isnan(timetable->at->zone);
        add(timetable, row, seconds[row],
            zoned ? zone_of(timetable, tvseg_series_time(series, row)) : NAN);
    }
    free(seconds);
}

static void read_track(struct tvseg_timetable *timetable, const struct tvseg_segments *segments,
                       const struct tvseg_track *track)
{
    size_t index = (size_t)(track - segments->tracks);
    double *seconds = tvseg_segments_seconds(segments, index);
    if (!seconds)
        return;
    timetable->step = tvseg_segments_step(segments, index, 0);
    timetable->stamps = tvseg_segments_stamps(segments, index);
    make_room(timetable, 2 * track->count);
    const size_t columns[] = {tvseg_segments_column(segments, "start_time", ""),
                              tvseg_segments_column(segments, "end_time", "")};
    for (size_t i = 0; i < 2 * track->count; i++) {
        size_t segment = track->first + i / 2;
        const char *time = tvseg_segments_text(segments, segment, columns[i % 2]);
        add(timetable, i % 2 ? segments->at[segment].end - 1 : segments->at[segment].start,
            seconds[i], zone_of(timetable, tvseg_cell_of(time)));
    }
    free(seconds);
}

/* Whether the clock runs forward, as 1, or back, as −1: the way of most steps. */
static double direction_of(const struct tvseg_timetable *timetable)
{
    double lead = 0;
    for (const struct tvseg_moment *at = timetable->at + 1; at < timetable->at + timetable->count;
         at++)
        lead += (at->clock > at[-1].clock) - (at->clock < at[-1].clock);
    return lead < 0 ? -1 : 1;
}

/* Carries the clock on to both ends, and sums the steps. */
static void complete(struct tvseg_timetable *timetable, size_t rows, double max_gap)
{
    struct tvseg_moment *at = timetable->at;
    double step = timetable->step, direction = direction_of(timetable);
    if (isnan(at[0].clock))
        at[0].clock = at[1].clock - direction * step * (double)at[1].row;
    struct tvseg_moment last = at[timetable->count - 1];
    add(timetable, rows, last.clock + direction * step * (double)(rows - last.row), last.zone);
    double reached = at[0].clock;
    for (size_t i = 1; i < timetable->count; i++) {
        size_t between = at[i].row - at[i - 1].row;
        double passed = direction * (at[i].clock - reached);
        bool set_back = passed < -LONG_STEP * step;
        if (passed > 0 || set_back)
            reached = at[i].clock;
        if (set_back || (between == 1 && passed > step + max_gap))
            passed = step * (double)between;
        if (between == 1 && passed > LONG_STEP * step)
            timetable->paused += passed;
        at[i].elapsed = at[i - 1].elapsed + fmax(passed, 0);
    }
}

struct tvseg_timetable tvseg_timetable_of(struct tvseg_time_sources sources,
                                          struct tvseg_timespan max_gap)
{
    struct tvseg_timetable timetable = {.step = NAN};
    if (sources.rate > 0)
        read_rate(&timetable, sources.rate);
    else if (sources.series && sources.series->times)
        read_series(&timetable, sources.frame, sources.series);
    else if (sources.track)
        read_track(&timetable, sources.segments, sources.track);
    if (isnan(timetable.step) && timetable.count > 1) {
        /* No two neighbours both have a time. */
        const struct tvseg_moment *first = timetable.at + (isnan(timetable.at->clock) ? 1 : 0);
        const struct tvseg_moment *last = timetable.at + timetable.count - 1;
        timetable.step = fabs(last->clock - first->clock) / (double)(last->row - first->row);
    }
    double gap = max_gap.seconds > 0 ? max_gap.seconds : (double)max_gap.rows * timetable.step;
    if (timetable.count > 0 && timetable.step > 0) {
        complete(&timetable, sources.series ? sources.series->rows : sources.track->rows,
                 gap > 0 ? gap : INFINITY);
        if (isfinite(timetable.at[timetable.count - 1].elapsed))
            return timetable;
    }
    free(timetable.at);
    return (struct tvseg_timetable){.step = NAN};
}

struct tvseg_moment tvseg_timetable_at(const struct tvseg_timetable *timetable, size_t row)
{
    const struct tvseg_moment *at = timetable->at;
    if (!at)
        return (struct tvseg_moment){row, NAN, NAN, NAN};
    if (row < timetable->count && at[row].row == row)
        return at[row];
    size_t low = 0, high = timetable->count - 1;
    while (high - low > 1) {
        size_t middle = low + (high - low) / 2;
        *(at[middle].row <= row ? &low : &high) = middle;
    }
    if (row == at[high].row)
        return at[high];
    double rows = (double)(at[high].row - at[low].row), past = (double)(row - at[low].row);
    return (struct tvseg_moment){
        row, at[low].clock + (at[high].clock - at[low].clock) * past / rows, at[low].zone,
        at[low].elapsed + (at[high].elapsed - at[low].elapsed) * past / rows};
}
