/* The times in a segment table. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "table/segments.h"

/* A track's start_time and end_time cells, in turn, and how they are written; or NULL. */
static struct tvseg_cell *time_cells(const struct tvseg_segments *segments, size_t track,
                                     struct tvseg_stamps *stamps)
{
    const size_t columns[] = {tvseg_columns_find(segments->columns, "start_time"),
                              tvseg_columns_find(segments->columns, "end_time")};
    if (columns[0] == TVSEG_NONE || columns[1] == TVSEG_NONE)
        return NULL;
    size_t first = segments->tracks[track].first, count = 2 * segments->tracks[track].count;
    struct tvseg_cell *cells = tvseg_alloc(count, sizeof *cells);
    for (size_t i = 0; i < count; i++)
        cells[i] = tvseg_cell_of(tvseg_segments_text(segments, first + i / 2, columns[i % 2]));
    *stamps = tvseg_stamps_find(cells, count, tvseg_cell_of("time"),
                                &segments->columns->at[columns[0]].notation);
    return cells;
}

struct tvseg_stamps tvseg_segments_stamps(const struct tvseg_segments *segments, size_t track)
{
    struct tvseg_stamps stamps = {0};
    free(time_cells(segments, track, &stamps));
    return stamps;
}

double *tvseg_segments_seconds(const struct tvseg_segments *segments, size_t track)
{
    return tvseg_segments_seconds_like(segments, track, &(struct tvseg_stamps){0});
}

double *tvseg_segments_seconds_like(const struct tvseg_segments *segments, size_t track,
                                    const struct tvseg_stamps *data)
{
    struct tvseg_stamps stamps;
    struct tvseg_cell *cells = time_cells(segments, track, &stamps);
    if (!cells)
        return NULL;
    if (stamps.form == TVSEG_STAMP_NUMBER && stamps.per_second == 0)
        stamps.per_second = data->per_second;
    if (data->form == TVSEG_STAMP_DATE && data->order != TVSEG_MONTH_FIRST)
        stamps.order = data->order;
    size_t count = 2 * segments->tracks[track].count;
    double *seconds = tvseg_alloc(count, sizeof *seconds);
    double latest = NAN;
    for (size_t i = 0; i < count; i++) {
        seconds[i] = tvseg_stamp_seconds(&stamps, cells[i], latest);
        latest = isnan(seconds[i]) ? latest : seconds[i];
    }
    free(cells);
    return seconds;
}

/* Within segments alone, since a long gap in time often ends one. */
double tvseg_segments_step(const struct tvseg_segments *segments, size_t track, double rate)
{
    if (rate > 0)
        return 1 / rate;
    double *seconds = tvseg_segments_seconds(segments, track);
    const struct tvseg_segment *at = segments->at + segments->tracks[track].first;
    double time = 0, steps = 0;
    for (size_t i = 0; seconds && i < segments->tracks[track].count; i++) {
        double length = fabs(seconds[2 * i + 1] - seconds[2 * i]);
        time += isnan(length) ? 0 : length;
        steps += isnan(length) ? 0 : (double)(at[i].end - at[i].start - 1);
    }
    free(seconds);
    return time > 0 && steps > 0 ? time / steps : NAN;
}

bool tvseg_segments_check_time(const struct tvseg_segments *segments, const char *timed,
                               double rate, struct tvseg_notes *notes, struct tvseg_error *error)
{
    if (!timed || rate > 0 || segments->track_count == 0)
        return true;
    for (size_t track = 0; track < segments->track_count; track++)
        if (segments->tracks[track].rows > 1 && isnan(tvseg_segments_step(segments, track, 0)))
            return TVSEG_MISUSE(
                error, "--%s: a duration needs start_time and end_time in %s, or --rate HZ", timed,
                segments->file);
    struct tvseg_stamps stamps = tvseg_segments_stamps(segments, 0);
    if (stamps.form == TVSEG_STAMP_NUMBER && stamps.per_second == 0)
        tvseg_note(
            notes,
            "%s: the times name no unit, so --%s takes them as seconds; if they aren't, give "
            "--rate HZ",
            segments->file, timed);
    return true;
}
