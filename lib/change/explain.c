#include "change/explain.h"

#include <stdlib.h>

#include "base/size.h"
#include "base/text.h"
#include "fit/angles.h"
#include "fit/verify.h"
#include "table/ordered.h"

/* Enough series at a time that threads seldom wait for the last of them. */
enum { SERIES_HELD = 512 };

/* The counts and any error from explaining one track. */
struct outcome {
    size_t written, unexplained;
    char *failure;
};

struct run {
    const struct tvseg_explain_request *request;
    const struct tvseg_segments *segments;
    struct tvseg_frame frame;
    struct tvseg_terms terms;
    size_t *series_of_track;
    struct outcome *outcomes;
};

/* The columns that were segmented become the measured ones, unless some are named. */
static bool choose_columns(struct tvseg_explain_request *request, struct tvseg_columns *columns,
                           const struct tvseg_segments *segments, struct tvseg_error *error)
{
    struct tvseg_selection fitted = tvseg_segments_responses(segments, columns);
    bool has_classes = tvseg_segments_column(segments, "response", "") != TVSEG_NONE;
    for (size_t i = 0; fitted.count > 0 && i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        column->aside = NULL;
        if (column->role == TVSEG_ROLE_MEASURED || column->role == TVSEG_ROLE_TEXT)
            column->role = TVSEG_ROLE_RESERVED;
    }
    for (size_t j = 0; j < fitted.count; j++)
        columns->at[fitted.at[j]].role = TVSEG_ROLE_MEASURED;
    free(fitted.at);
    request->fit.responses = request->responses;
    request->fit.regressors = "none";
    request->fit.problem.family = has_classes ? &tvseg_softmax : NULL;
    if (fitted.count == 0 && tvseg_segments_column(segments, "model", "") != TVSEG_NONE &&
        !request->responses) {
        bool lacks_each_column =
            !columns->is_melted && tvseg_segments_column(segments, "column", "") != TVSEG_NONE;
        return TVSEG_FAIL(error, "%s: none of its columns is one that %s has segments of%s",
                          columns->file, segments->file,
                          lacks_each_column ? "; give the --each-column that tvseg-fit had" : "");
    }
    return (!request->keep ||
            tvseg_columns_select(columns, request->keep, "--keep", &request->fit.carried, error)) &&
           tvseg_request_settle(&request->fit, error);
}

static bool find_angles(const struct run *run, struct tvseg_error *error)
{
    const struct tvseg_terms *terms = &run->terms;
    for (size_t j = 0; j < terms->responses.count; j++) {
        struct tvseg_circle circle;
        if (!tvseg_angles_read(run->segments, terms->response_names[j], &circle, error))
            return false;
        terms->response_circles[j] =
            tvseg_angles_range(circle, &run->frame, terms->responses.at[j]);
    }
    return true;
}

/* Stale segments must not pass a check.  With -y the data may differ on purpose, as when its
 * logarithms were fitted. */
static bool verify_data(const struct run *run, struct tvseg_error *error)
{
    const struct tvseg_selection *responses = &run->terms.responses;
    if (run->request->responses || run->terms.has_classes)
        return true;
    for (size_t j = 0; j < responses->count; j++)
        if (!tvseg_verify_means(run->segments, &run->frame, run->series_of_track, responses->at[j],
                                error))
            return false;
    return true;
}

/* The first row of --since.  It counts from the table's end, so that a column which stopped long
 * ago has nothing recent. */
static size_t first_recent(const struct run *run, const struct tvseg_series *series)
{
    struct tvseg_timespan since = run->request->since;
    size_t row = series->rows;
    if (since.seconds == 0)
        return since.rows == 0
                   ? 0
                   : row + series->rows_after - tvseg_fewer(since.rows, row + series->rows_after);
    double *seconds = tvseg_series_seconds(&run->frame, series), latest = -INFINITY;
    for (size_t i = 0; i < series->rows; i++)
        latest = fmax(latest, seconds[i]);
    if (series->rows_after > 0)
        latest += (double)series->rows_after * series->step;
    while (row > 0 && !(seconds[row - 1] <= latest - since.seconds))
        row--;
    free(seconds);
    return row;
}

static void write_kept(const struct run *run, const struct tvseg_series *series, size_t column,
                       size_t row, struct tvseg_writer *out)
{
    if (series->keys[column])
        tvseg_write_text(out, series->keys[column]);
    else if (run->terms.load[column] == TVSEG_LOAD_TIMES)
        tvseg_change_write_cell(tvseg_series_time(series, row), out);
    else if (run->terms.load[column] == TVSEG_LOAD_CLASSES && !isnan(series->values[column][row]))
        tvseg_write_text(out,
                         run->frame.classes[column].names[(size_t)series->values[column][row]]);
    else
        tvseg_write_exact(out, series->values[column][row]);
}

static size_t write_changes(const struct run *run, const struct tvseg_series *series,
                            struct tvseg_changes changes, struct tvseg_writer *out)
{
    const struct tvseg_selection *kept = &run->request->fit.carried;
    size_t count = tvseg_known_remove(&run->request->known, series, changes.at, changes.count);
    size_t first = first_recent(run, series), written = 0;
    for (const struct tvseg_change *change = changes.at; change < changes.at + count; change++) {
        if (change->row < first || !tvseg_change_goes(change, run->request->direction))
            continue;
        tvseg_change_write(
            change, series->times ? tvseg_series_time(series, change->row) : tvseg_cell_of(""),
            out);
        for (size_t k = 0; k < kept->count; k++)
            write_kept(run, series, kept->at[k], change->row, out);
        tvseg_write_end_row(out);
        written++;
    }
    return written;
}

/* Whether the default method made the table, and so may have taken out a season unasked.  Only it
 * writes ar_Y. */
static bool is_by_default(const struct tvseg_segments *segments)
{
    for (size_t i = 0; i < segments->columns->count; i++)
        if (tvseg_after_prefix("ar_", segments->columns->at[i].name))
            return true;
    return false;
}

/* The changes were sought in the rhythm if they were found by shape, or on lags. */
static bool is_of_rhythm(const struct tvseg_segments *segments, const struct tvseg_track *track)
{
    size_t length = 0;
    for (size_t i = 0; i < segments->columns->count; i++)
        if (tvseg_lag_of(segments->columns->at[i].name, &length) > 0)
            return true;
    return tvseg_segment_is_by_shape(segments, track->first);
}

static void explain_track(void *context, size_t index, struct tvseg_writer *out)
{
    const struct run *run = context;
    const struct tvseg_track *track = &run->segments->tracks[index];
    const struct tvseg_series *series = &run->frame.series[run->series_of_track[index]];
    struct outcome *outcome = &run->outcomes[index];
    if (track->count == 1)
        return;
    struct tvseg_sample sample;
    struct tvseg_error error;
    if (tvseg_sample_prepare(&run->request->fit, &run->terms, series, &sample, NULL, &error)) {
        if (is_by_default(run->segments) && !is_of_rhythm(run->segments, track))
            tvseg_sample_take_season(&sample);
        struct tvseg_partition partition = {
            tvseg_pool_alloc(&sample.pool, track->count, sizeof(size_t)), track->count};
        for (size_t k = 0; k < track->count; k++)
            partition.ends[k] = run->segments->at[track->first + k].end;
        struct tvseg_inquiry inquiry = run->request->inquiry;
        inquiry.of_rhythm = is_of_rhythm(run->segments, track);
        size_t key = tvseg_change_column_key(run->frame.columns);
        struct tvseg_changes changes = tvseg_series_explain(
            &sample, &partition, &inquiry,
            key == TVSEG_NONE || run->terms.has_classes ? NULL : series->keys[key]);
        outcome->written = write_changes(run, series, changes, out);
        outcome->unexplained = changes.unexplained;
    } else {
        outcome->failure =
            tvseg_string("%s: series \"%s\": %s", series->file, series->name, error.message);
    }
    tvseg_pool_free(&sample.pool);
}

static void find_left_out(const struct run *run, struct tvseg_names *left_out)
{
    bool *has_track = tvseg_alloc(run->frame.series_count, sizeof *has_track);
    for (size_t i = 0; i < run->segments->track_count; i++)
        has_track[run->series_of_track[i]] = true;
    for (size_t i = 0; i < run->frame.series_count; i++)
        if (!has_track[i])
            tvseg_names_add(left_out, run->frame.series[i].name, strlen(run->frame.series[i].name));
    free(has_track);
}

static void note_unmatched_known(const struct run *run, struct tvseg_notes *notes)
{
    const struct tvseg_names *known = &run->request->known.series;
    for (size_t i = 0; i < run->frame.series_count; i++)
        if (tvseg_names_find(known, run->frame.series[i].name, strlen(run->frame.series[i].name)) !=
            TVSEG_NONE)
            return;
    if (known->count > 0)
        tvseg_note(notes, "--known is of other series than these: \"%s\", not \"%s\"",
                   known->names[0], run->frame.series[0].name);
}

static bool explain_tracks(struct run *run, struct tvseg_writer *out,
                           struct tvseg_explained *explained, struct tvseg_notes *notes,
                           struct tvseg_error *error)
{
    size_t tracks = run->segments->track_count, unexplained = 0;
    note_unmatched_known(run, notes);
    find_left_out(run, &explained->left_out);
    tvseg_change_write_header(out);
    tvseg_change_end_header(run->frame.columns, &run->request->fit.carried, out);
    tvseg_write_ordered(out, tracks, SERIES_HELD, explain_track, run);
    for (const struct outcome *outcome = run->outcomes; outcome < run->outcomes + tracks;
         outcome++) {
        explained->written += outcome->written;
        unexplained += outcome->unexplained;
        if (outcome->failure && error->status == TVSEG_OK)
            tvseg_error_set(error, TVSEG_BAD_DATA, "%s", outcome->failure);
        free(outcome->failure);
    }
    if (unexplained > 0)
        tvseg_note(notes, "at %zu of %zu changes no column is sure by itself; --max-p 1 lists all",
                   unexplained, run->segments->count - tracks);
    return error->status == TVSEG_OK;
}

bool tvseg_explain(struct tvseg_explain_request *request, struct tvseg_reader *data,
                   const struct tvseg_segments *segments, struct tvseg_writer *out,
                   struct tvseg_explained *explained, struct tvseg_notes *notes,
                   struct tvseg_error *error)
{
    if (segments->track_count > segments->series_count)
        return TVSEG_FAIL(error, "%s: has segments for several values of lambda; keep one",
                          segments->file);
    struct run run = {.request = request,
                      .segments = segments,
                      .series_of_track = tvseg_alloc(segments->track_count, sizeof(size_t)),
                      .outcomes = tvseg_alloc(segments->track_count, sizeof(struct outcome))};
    bool done = choose_columns(request, tvseg_reader_columns(data), segments, error) &&
                tvseg_terms_load(&request->fit, data, &run.frame, &run.terms, notes, error) &&
                tvseg_segments_match_frame(segments, &run.frame, run.series_of_track, error) &&
                verify_data(&run, error) && find_angles(&run, error) &&
                explain_tracks(&run, out, explained, notes, error);
    free(run.series_of_track);
    free(run.outcomes);
    free(request->fit.carried.at);
    tvseg_pool_free(&request->fit.pool);
    tvseg_pool_free(&run.terms.pool);
    tvseg_frame_free(&run.frame);
    return done;
}
