/* A segment table beside the data that it describes. */
#include <stdlib.h>

#include "base/memory.h"
#include "table/segments.h"

static bool track_fits(const struct tvseg_segments *segments, size_t track, size_t rows,
                       struct tvseg_error *error)
{
    const struct tvseg_track *at = &segments->tracks[track];
    if (at->rows == rows)
        return true;
    return tvseg_segments_fail(segments, at->first + at->count - 1, error,
                               "the segments of series \"%s\" end at row %zu, but the data has "
                               "%zu row%s",
                               at->series, at->rows, rows, rows == 1 ? "" : "s");
}

static bool unknown_series(const struct tvseg_segments *segments, const struct tvseg_track *track,
                           const char *const *names, size_t count, struct tvseg_error *error)
{
    bool is_melted = tvseg_columns_find(segments->columns, "column") != TVSEG_NONE;
    return tvseg_segments_fail(segments, track->first, error,
                               "series \"%s\" is not in the data, which has \"%s\"%s; give the "
                               "files and the %s that tvseg-fit had",
                               track->series, count > 0 ? names[0] : "",
                               count > 1 ? " and others" : "",
                               is_melted ? "--each-column" : "--by");
}

bool tvseg_segments_match(const struct tvseg_segments *segments, const char *const *names,
                          const size_t *rows, size_t count, size_t *series_of_track,
                          struct tvseg_error *error)
{
    size_t *place = tvseg_alloc(segments->series_count, sizeof *place); /* in the data, plus 1 */
    for (size_t i = 0; i < count; i++) {
        bool alone = count == 1 && segments->series_count == 1;
        size_t series = alone ? 0 : tvseg_segments_find(segments, names[i]);
        if (series != TVSEG_NONE)
            place[series] = i + 1;
    }
    bool matched = true;
    for (size_t i = 0; matched && i < segments->track_count; i++) {
        const struct tvseg_track *track = &segments->tracks[i];
        series_of_track[i] = place[track->series_index] - 1;
        if (place[track->series_index] == 0)
            matched = unknown_series(segments, track, names, count, error);
        else if (rows)
            matched = track_fits(segments, i, rows[series_of_track[i]], error);
    }
    free(place);
    return matched;
}

bool tvseg_segments_apart(const struct tvseg_input *data, const struct tvseg_input *segments,
                          struct tvseg_error *error)
{
    if (tvseg_input_is_stdin(data) && tvseg_input_is_stdin(segments))
        return TVSEG_MISUSE(error, "the segments come on stdin, so name the data's file, "
                                   "or give the segments with -s FILE");
    return true;
}
