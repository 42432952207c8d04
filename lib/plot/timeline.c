#include "plot/timeline.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "table/times.h"

/* Up to this share of the rows may lack a time or step back, as when clocks change in autumn.
 * They are drawn at the time before them. */
static const double MOST_STRAYS = 0.1;

/* Beyond this span of time, or its inverse, the axis's arithmetic would under- or overflow. */
static const double LEAST_SPAN = 1e-100;

/* An axis shorter than this share of its values has no distinct ticks. */
static const double FINEST_SPAN = 1e-14;

/* With fewer rows than this, ticks may fall between them. */
static const double FEWEST_STEPS = 3;

/* In mean steps.  Weekends and holidays in daily data stay well below it. */
static const double PAUSE_STEPS = 20;

/* Series share an axis if it is then at most so many times as long as the longest one's own.  Two
 * days in a row keep theirs. */
static const double MOST_LENGTHENING = 1.5;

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

/* NULL if too many are out of order. */
static double *read_times(const struct tvseg_series *series, const struct tvseg_stamps *stamps)
{
    double *times = tvseg_alloc(series->rows, sizeof *times);
    tvseg_times_seconds(series->times, stamps, times);
    if ((double)straighten(times, series->rows) <= MOST_STRAYS * (double)series->rows)
        return times;
    free(times);
    return NULL;
}

/* A date that lacks its year is given 1970 or 1972, which the axis must not show. */
enum tvseg_scale tvseg_scale_of_stamps(const struct tvseg_stamps *stamps)
{
    if (stamps->form == TVSEG_STAMP_NUMBER)
        return TVSEG_SCALE_NUMBER;
    return stamps->period > 0 ? TVSEG_SCALE_CLOCK : TVSEG_SCALE_CALENDAR;
}

static double time_of(const struct tvseg_timeline *timeline, double row)
{
    if (!timeline->times)
        return row + 1;
    size_t before = (size_t)fmin(fmax(row, 0), (double)timeline->rows - 2);
    const double *times = timeline->times + before;
    double share = row - (double)before, step = times[1] - times[0];
    if (fabs(step) <= timeline->pause)
        return times[0] + share * step;
    /* A pause belongs to neither row, so a change across it stands where the record goes on. */
    step = copysign(timeline->pause / PAUSE_STEPS, step);
    return share < 0.5 ? times[0] + share * step : times[1] - (1 - share) * step;
}

double tvseg_timeline_place(const struct tvseg_timeline *timeline, double row)
{
    row = tvseg_clamp(row, (double)timeline->start - 0.5, (double)timeline->end - 0.5);
    return tvseg_axis_place(&timeline->axis, time_of(timeline, row));
}

void tvseg_timeline_label(const struct tvseg_timeline *timeline, size_t row,
                          char label[TVSEG_LABEL_BYTES])
{
    const struct tvseg_axis *axis = &timeline->axis;
    if (!timeline->times)
        snprintf(label, TVSEG_LABEL_BYTES, "row %zu", row + 1);
    else if (timeline->by_rate)
        snprintf(label, TVSEG_LABEL_BYTES, "%.*f s", (int)fmax(0, ceil(-log10(axis->finest))),
                 timeline->times[row]);
    else if (axis->scale == TVSEG_SCALE_NUMBER)
        snprintf(label, TVSEG_LABEL_BYTES, "%.12g", timeline->times[row]);
    else
        tvseg_calendar_label(timeline->times[row], fabs(axis->last - axis->first), axis->finest,
                             axis->scale == TVSEG_SCALE_CALENDAR, label);
}

/* Rows that all share one time, or times too large for half a step to show, get a margin. */
static void view_rows(struct tvseg_timeline *timeline, size_t start, size_t end)
{
    timeline->start = start;
    timeline->end = end;
    struct tvseg_axis *axis = &timeline->axis;
    axis->first = time_of(timeline, (double)start - 0.5);
    axis->last = time_of(timeline, (double)end - 0.5);
    /* Daily data has no ticks at noon.  Months differ in length, hence the allowance. */
    double rows = fmax((double)(end - start), FEWEST_STEPS);
    axis->finest = timeline->times ? 0.9 * fabs(axis->last - axis->first) / rows : 1;
    if (fabs(axis->last - axis->first) <= FINEST_SPAN * fabs(axis->first)) {
        double margin = fmax(1, FINEST_SPAN * fabs(axis->first));
        bool falling = timeline->times && timeline->times[timeline->rows - 1] < timeline->times[0];
        axis->first -= falling ? -margin : margin;
        axis->last += falling ? -margin : margin;
    }
}

/* Reads a bound in the time column's own notation.  For epochs, a number far smaller than the
 * column's is refused, so that 2012 can be read as a year and not as a second. */
static bool read_stamp(const struct tvseg_timeline *timeline, struct tvseg_cell typed,
                       double *bound)
{
    const double most_factor = 100;
    *bound = tvseg_stamp_seconds(&timeline->stamps, typed, timeline->times[0]);
    return timeline->stamps.form == TVSEG_STAMP_EPOCH
               ? most_factor * fabs(*bound) >= fabs(timeline->times[0])
               : !isnan(*bound);
}

static bool read_bound(const struct tvseg_timeline *timeline, const char *option, const char *typed,
                       double *bound, struct tvseg_error *error)
{
    if (!typed)
        return true;
    const struct tvseg_notation plain = {.mark = '.'};
    bool dated = timeline->axis.scale >= TVSEG_SCALE_CALENDAR;
    struct tvseg_cell cell = tvseg_cell_of(typed);
    if (dated ? read_stamp(timeline, cell, bound) ||
                    tvseg_date_parse(cell, timeline->stamps.order, bound)
              : tvseg_number_read(cell, &plain, bound) == TVSEG_READ_NUMBER)
        return true;
    return TVSEG_MISUSE(error, "%s: \"%s\" is not a %s, as the axis \"%s\" needs", option, typed,
                        dated ? "date such as 2024-03-04T12:00" : "number", timeline->title);
}

bool tvseg_timeline_crop(struct tvseg_timeline *timeline, const char *from, const char *to,
                         struct tvseg_error *error)
{
    double low = -INFINITY, high = INFINITY;
    if (!read_bound(timeline, "--from", from, &low, error) ||
        !read_bound(timeline, "--to", to, &high, error))
        return false;
    const struct tvseg_extent kept = {low, high};
    size_t start = 0, end = timeline->rows;
    while (start < end && !tvseg_extent_holds(kept, tvseg_timeline_time(timeline, start)))
        start++;
    while (start < end && !tvseg_extent_holds(kept, tvseg_timeline_time(timeline, end - 1)))
        end--;
    view_rows(timeline, start, end);
    return true;
}

bool tvseg_dates_are_shared(struct tvseg_extent dates, double longest)
{
    return dates.high - dates.low <= MOST_LENGTHENING * longest;
}

void tvseg_timelines_align(struct tvseg_timeline *timelines, size_t count)
{
    struct tvseg_axis shared = timelines->axis;
    double longest = 0;
    for (size_t i = 0; i < count; i++) {
        const struct tvseg_axis *own = &timelines[i].axis;
        if (own->scale != TVSEG_SCALE_CALENDAR || own->first > own->last)
            return;
        shared.first = fmin(shared.first, own->first);
        shared.last = fmax(shared.last, own->last);
        shared.finest = fmin(shared.finest, own->finest);
        longest = fmax(longest, own->last - own->first);
    }
    if (!tvseg_dates_are_shared((struct tvseg_extent){shared.first, shared.last}, longest))
        return;
    for (size_t i = 0; i < count; i++)
        timelines[i].axis = shared;
}

struct tvseg_track tvseg_timeline_track(const struct tvseg_timeline *timeline,
                                        const struct tvseg_segments *segments,
                                        const struct tvseg_track *track)
{
    struct tvseg_track part = *track;
    for (; segments->at[part.first].end <= timeline->start; part.first++)
        part.count--;
    while (segments->at[part.first + part.count - 1].start >= timeline->end)
        part.count--;
    return part;
}

struct tvseg_timeline tvseg_timeline_of(const struct tvseg_frame *frame,
                                        const struct tvseg_series *series,
                                        struct tvseg_notes *notes)
{
    size_t rows = series->rows;
    struct tvseg_timeline timeline = {.title = "row", .rows = rows};
    if (frame->rate > 0 && rows > 1) {
        timeline.title = "seconds";
        timeline.times = tvseg_series_seconds(frame, series);
        timeline.by_rate = true;
        timeline.pause = INFINITY;
    } else if (series->times && rows > 1) {
        const struct tvseg_column *column = &frame->columns->at[frame->columns->time];
        timeline.stamps = tvseg_times_stamps(series->times, column->name);
        if (timeline.stamps.form == TVSEG_STAMP_NUMBER)
            timeline.stamps.per_second = 0; /* the axis shows them as they are typed */
        double *times = timeline.times = read_times(series, &timeline.stamps);
        if (times) {
            timeline.title = column->name;
            timeline.axis.scale = tvseg_scale_of_stamps(&timeline.stamps);
            timeline.pause = PAUSE_STEPS * fabs(times[rows - 1] - times[0]) / (double)(rows - 1);
        } else {
            tvseg_note(notes,
                       "series \"%s\": column \"%s\" is not times in order, so the axis "
                       "counts rows",
                       series->name, column->name);
        }
    }
    view_rows(&timeline, 0, rows);
    return timeline;
}
