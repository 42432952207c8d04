/* A segment table beside the data that it describes. */
#include <stdlib.h>

#include "base/memory.h"
#include "table/segments.h"

static bool track_fits(const struct tvseg_segments *segments, size_t track, size_t rows,
                       struct tvseg_error *error)
{
    const struct tvseg_track *at = &segments->tracks[track];
    if (at->rows == rows || (segments->is_partial && at->rows < rows))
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

bool tvseg_segments_match_frame(const struct tvseg_segments *segments,
                                const struct tvseg_frame *frame, size_t *series_of_track,
                                struct tvseg_error *error)
{
    const char **names = tvseg_alloc(frame->series_count, sizeof *names);
    size_t *rows = tvseg_alloc(frame->series_count, sizeof *rows);
    for (size_t i = 0; i < frame->series_count; i++) {
        names[i] = frame->series[i].name;
        rows[i] = frame->series[i].rows;
    }
    bool matched =
        tvseg_segments_match(segments, names, rows, frame->series_count, series_of_track, error);
    free(names);
    free(rows);
    return matched;
}

struct tvseg_selection tvseg_segments_responses(const struct tvseg_segments *segments,
                                                const struct tvseg_columns *columns)
{
    struct tvseg_selection found = {.at = tvseg_alloc(columns->count, sizeof(size_t))};
    size_t response = tvseg_segments_column(segments, "response", "");
    for (size_t i = 0; i < columns->count && segments->count > 0; i++) {
        const char *name = columns->at[i].name;
        if (tvseg_segments_column(segments, "mean_", name) != TVSEG_NONE ||
            (response != TVSEG_NONE &&
             strcmp(tvseg_segments_text(segments, 0, response), name) == 0))
            found.at[found.count++] = i;
    }
    return found;
}

bool tvseg_segments_apart(const struct tvseg_input *data, const struct tvseg_input *segments,
                          struct tvseg_error *error)
{
    if (tvseg_input_is_stdin(data) && tvseg_input_is_stdin(segments))
        return TVSEG_MISUSE(error, "the segments come on stdin, so name the data's file, "
                                   "or give the segments with -s FILE");
    return true;
}
