#include "table/labelling.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* The columns that are added, in this order. */
enum { LAMBDA, SEGMENT, STATE, NAME, ADDED };

/* A fitted value shows five digits of what it moves in so many rows, and so two of a row's move. */
static const double SLOPE_ROWS = 1e3;

/* How far a track has been followed. */
struct cursor {
    size_t passed;            /* segments begun */
    size_t end;               /* of the last of them */
    struct tvseg_writer tail; /* the cells that its rows get, each after a tab */
    size_t next;              /* the same series' next track, or TVSEG_NONE */

    /* By time: each segment's first and last, and when the last row's step is over. */
    double *seconds, until;
};

struct labeller {
    struct tvseg_reader *reader;
    const struct tvseg_segments *segments;
    const struct tvseg_labelling_request *request;
    struct tvseg_writer *out;
    struct tvseg_error *error;
    size_t unplaced;      /* rows at a time that no segment covers */
    size_t source[ADDED]; /* columns of the segment table */
    bool *omit;           /* columns of the data that they replace */
    bool adds_series;
    bool is_melted;           /* then a column without segments is one that was not chosen */
    bool may_be_several;      /* the data has several files, or columns that name series */
    bool guessed;             /* the first series was matched under another name */
    struct tvseg_writer held; /* its rows, while that guess may prove wrong */
    struct cursor *cursors;   /* by track */
    size_t *first_track;      /* by series of the table */

    /* By series of the data. */
    const char **names;
    size_t *rows, *track;
    size_t count, capacity;
    struct tvseg_pool pool;
};

static bool has_keys(const struct tvseg_columns *columns)
{
    for (size_t i = 0; i < columns->count; i++) {
        if (columns->at[i].role == TVSEG_ROLE_KEY)
            return true;
    }
    return false;
}

static void link_tracks(struct labeller *labeller)
{
    const struct tvseg_segments *segments = labeller->segments;
    labeller->cursors =
        tvseg_pool_alloc(&labeller->pool, segments->track_count, sizeof *labeller->cursors);
    labeller->first_track =
        tvseg_pool_alloc(&labeller->pool, segments->series_count, sizeof(size_t));
    for (size_t i = 0; i < segments->series_count; i++)
        labeller->first_track[i] = TVSEG_NONE;
    for (size_t i = segments->track_count; i-- > 0;) {
        size_t *first = &labeller->first_track[segments->tracks[i].series_index];
        labeller->cursors[i].next = *first;
        *first = i;
    }
}

static bool is_added(const struct labeller *labeller, int added)
{
    return added == SEGMENT || labeller->source[added] != TVSEG_NONE;
}

static void replace_column(struct labeller *labeller, const char *name, struct tvseg_notes *notes)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(labeller->reader);
    size_t old = tvseg_columns_find(columns, name);
    if (old == TVSEG_NONE || strcmp(columns->at[old].name, name) != 0)
        return;
    if (!labeller->omit)
        labeller->omit = tvseg_pool_alloc(&labeller->pool, columns->count, sizeof(bool));
    labeller->omit[old] = true;
    tvseg_note(notes, "%s: column \"%s\" is replaced", columns->file, name);
}

static void write_header(struct labeller *labeller, struct tvseg_notes *notes)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(labeller->reader);
    const char *const added_names[ADDED] = {"lambda", "segment", "state",
                                            tvseg_state_name_header(columns)};
    for (int added = 0; added < ADDED; added++) {
        labeller->source[added] =
            added == NAME ? labeller->segments->name_column
                          : tvseg_columns_find(labeller->segments->columns, added_names[added]);
        if (is_added(labeller, added))
            replace_column(labeller, added_names[added], notes);
    }
    for (size_t i = 0; i < labeller->request->line_count; i++) {
        char *name = tvseg_string("fit_%s", labeller->request->lines[i].name);
        replace_column(labeller, name, notes);
        free(name);
    }
    tvseg_reader_copy_header(labeller->reader, labeller->omit, labeller->out);
    if (labeller->adds_series)
        tvseg_write_text(labeller->out, "series");
    for (int added = 0; added < ADDED; added++) {
        if (is_added(labeller, added))
            tvseg_write_text(labeller->out, added_names[added]);
    }
    for (size_t i = 0; i < labeller->request->line_count; i++)
        tvseg_write_printf(labeller->out, "fit_%s", labeller->request->lines[i].name);
    tvseg_write_end_row(labeller->out);
}

/* A lone series on each side match whatever their names, but a stream doesn't say how many will
 * follow.  So the first is taken for the table's only one until a second comes. */
static size_t find_in_table(struct labeller *labeller, size_t series)
{
    size_t found = tvseg_segments_find(labeller->segments, labeller->names[series]);
    if (series == 0 && found == TVSEG_NONE && labeller->segments->series_count == 1) {
        labeller->guessed = true;
        return 0;
    }
    if (labeller->guessed) {
        labeller->guessed = false;
        labeller->track[0] = TVSEG_NONE;
        tvseg_writer_free(&labeller->held);
        for (size_t i = 0; i < labeller->segments->track_count; i++)
            labeller->cursors[i].passed = labeller->cursors[i].end = 0;
    }
    return found;
}

static void meet_series(struct labeller *labeller)
{
    size_t series = labeller->count++;
    if (labeller->count > labeller->capacity) {
        labeller->names =
            tvseg_grow(labeller->names, &labeller->capacity, labeller->count, sizeof(char *));
        labeller->rows = tvseg_resize(labeller->rows, labeller->capacity, sizeof(size_t));
        labeller->track = tvseg_resize(labeller->track, labeller->capacity, sizeof(size_t));
    }
    labeller->names[series] = tvseg_reader_series_name(labeller->reader, series);
    size_t found = find_in_table(labeller, series);
    labeller->rows[series] = 0;
    labeller->track[series] = found != TVSEG_NONE ? labeller->first_track[found] : TVSEG_NONE;
}

/* Moves to the track's segment number `place`, from 1; 0 is none. */
static void enter_segment(struct labeller *labeller, size_t track, size_t place, const char *series)
{
    struct cursor *cursor = &labeller->cursors[track];
    size_t segment = labeller->segments->tracks[track].first + (place > 0 ? place - 1 : 0);
    cursor->passed = place;
    cursor->end = labeller->segments->at[segment].end;
    cursor->tail.buffer.length = 0;
    cursor->tail.in_row = true;
    if (labeller->adds_series)
        tvseg_write_text(&cursor->tail, series);
    for (int added = 0; added < ADDED; added++) {
        if (place == 0 && added != LAMBDA && is_added(labeller, added))
            tvseg_write_text(&cursor->tail, "NaN");
        else if (labeller->source[added] != TVSEG_NONE)
            tvseg_write_text(&cursor->tail, tvseg_segments_text(labeller->segments, segment,
                                                                labeller->source[added]));
        else if (added == SEGMENT)
            tvseg_write_count(&cursor->tail, place);
    }
}

/* `offset` is how many of the segment's rows come before this one. */
static void write_labelled(struct labeller *labeller, size_t track, double offset)
{
    const struct cursor *cursor = &labeller->cursors[track];
    struct tvseg_writer *out =
        labeller->guessed && labeller->may_be_several ? &labeller->held : labeller->out;
    tvseg_reader_copy_row(labeller->reader, labeller->omit, out);
    size_t tab = out->in_row ? 0 : 1; /* every column of the data may be replaced */
    tvseg_write_bytes(out, cursor->tail.buffer.bytes + tab, cursor->tail.buffer.length - tab);
    out->in_row = true;
    size_t segment = labeller->segments->tracks[track].first + cursor->passed - 1;
    for (size_t i = 0; i < labeller->request->line_count; i++) {
        const struct tvseg_fitted_line *line = &labeller->request->lines[i];
        double level = cursor->passed > 0 ? line->level[segment] : NAN;
        double slope = cursor->passed > 0 && line->slope ? line->slope[segment] : 0;
        if (fabs(slope) > 0)
            tvseg_write_level(out, level + slope * offset, SLOPE_ROWS * fabs(slope));
        else
            tvseg_write_level(out, level, 0);
    }
    tvseg_write_end_row(out);
}

/* Rows beyond a track's end are only counted, for the message. */
static void label_by_row(struct labeller *labeller, size_t series)
{
    const struct tvseg_segments *segments = labeller->segments;
    size_t row = labeller->rows[series]++;
    for (size_t track = labeller->track[series]; track != TVSEG_NONE;
         track = labeller->cursors[track].next) {
        const struct cursor *cursor = &labeller->cursors[track];
        if (row >= segments->tracks[track].rows)
            continue;
        if (row == cursor->end)
            enter_segment(labeller, track, cursor->passed + 1, labeller->names[series]);
        size_t start = segments->at[segments->tracks[track].first + cursor->passed - 1].start;
        write_labelled(labeller, track, (double)(row - start));
    }
}

static bool read_times(struct labeller *labeller, size_t track, struct cursor *cursor)
{
    const struct tvseg_segments *segments = labeller->segments;
    const struct tvseg_track *at = &segments->tracks[track];
    double *seconds = tvseg_pool_adopt(
        &labeller->pool, tvseg_segments_seconds_like(
                             segments, track, tvseg_reader_seconds_stamps(labeller->reader)));
    if (!seconds)
        return TVSEG_MISUSE(labeller->error, "--by-time: %s has no start_time and end_time",
                            segments->file);
    for (size_t i = 0; i < 2 * at->count; i++)
        if (!(seconds[i] >= seconds[i > 0 ? i - 1 : 0])) {
            tvseg_segments_fail(segments, at->first + i / 2, labeller->error,
                                "--by-time needs times that run forwards");
            return false;
        }
    double last = seconds[2 * at->count - 1], step = (last - seconds[0]) / (double)(at->rows - 1);
    cursor->seconds = seconds;
    cursor->until = step > 0 ? last + step : nextafter(last, INFINITY);
    return true;
}

/* The number of the last segment that has started by then, or 0. */
static size_t place_of(const struct cursor *cursor, size_t count, double seconds)
{
    size_t started = 0;
    for (size_t end = seconds < cursor->until ? count : 0; started < end;) {
        size_t middle = started + (end - started) / 2;
        if (cursor->seconds[2 * middle] <= seconds)
            started = middle + 1;
        else
            end = middle;
    }
    return started;
}

/* A segment's rows are taken to lie evenly between its first time and its last. */
static double offset_of(const struct labeller *labeller, size_t track, double seconds)
{
    const struct cursor *cursor = &labeller->cursors[track];
    if (cursor->passed == 0)
        return 0;
    const double *times = cursor->seconds + 2 * (cursor->passed - 1);
    const struct tvseg_segment *segment =
        &labeller->segments->at[labeller->segments->tracks[track].first + cursor->passed - 1];
    return (double)(segment->end - segment->start - 1) *
           (seconds < times[1] ? (seconds - times[0]) / (times[1] - times[0]) : 1);
}

static bool label_by_time(struct labeller *labeller, size_t series)
{
    double seconds = 0;
    if (!tvseg_reader_seconds(labeller->reader, &seconds))
        return false;
    for (size_t track = labeller->track[series]; track != TVSEG_NONE;
         track = labeller->cursors[track].next) {
        struct cursor *cursor = &labeller->cursors[track];
        if (!cursor->seconds && !read_times(labeller, track, cursor))
            return false;
        size_t place = place_of(cursor, labeller->segments->tracks[track].count, seconds);
        if (place != cursor->passed || labeller->rows[series] == 0)
            enter_segment(labeller, track, place, labeller->names[series]);
        labeller->unplaced += place == 0 && track == labeller->track[series];
        write_labelled(labeller, track, offset_of(labeller, track, seconds));
    }
    labeller->rows[series]++;
    return true;
}

static bool check_fit(struct labeller *labeller, struct tvseg_names *left_out,
                      struct tvseg_error *error)
{
    const struct tvseg_segments *segments = labeller->segments;
    size_t *series = tvseg_pool_alloc(&labeller->pool, segments->track_count, sizeof *series);
    if (!tvseg_segments_match(segments, labeller->names,
                              labeller->request->by_time ? NULL : labeller->rows, labeller->count,
                              series, error))
        return false;
    tvseg_write_bytes(labeller->out, labeller->held.buffer.bytes, labeller->held.buffer.length);
    for (size_t i = 0; i < labeller->count; i++) {
        if (labeller->track[i] == TVSEG_NONE && !labeller->is_melted)
            tvseg_names_add(left_out, labeller->names[i], strlen(labeller->names[i]));
    }
    return true;
}

bool tvseg_label_rows(const struct tvseg_input *data, const struct tvseg_segments *segments,
                      const struct tvseg_labelling_request *request, struct tvseg_writer *out,
                      struct tvseg_names *left_out, struct tvseg_notes *notes,
                      struct tvseg_error *error)
{
    struct tvseg_reader *reader = tvseg_reader_open(data, notes, error);
    if (!reader)
        return false;
    if (request->by_time && data->rate == 0 && tvseg_reader_columns(reader)->time == TVSEG_NONE) {
        tvseg_reader_close(reader);
        return TVSEG_MISUSE(error, "--by-time needs a time column (-t COL), or --rate HZ");
    }
    struct labeller labeller = {.reader = reader,
                                .segments = segments,
                                .request = request,
                                .out = out,
                                .error = error,
                                .is_melted = data->each_column,
                                .adds_series = tvseg_reader_adds_series(reader),
                                .may_be_several =
                                    data->path_count > 1 || has_keys(tvseg_reader_columns(reader))};
    link_tracks(&labeller);
    write_header(&labeller, notes);
    for (const struct tvseg_row *row; !out->failure && (row = tvseg_reader_next(reader));) {
        if (row->series == labeller.count)
            meet_series(&labeller);
        if (!request->by_time)
            label_by_row(&labeller, row->series);
        else if (!label_by_time(&labeller, row->series))
            break;
    }
    if (labeller.unplaced > 0)
        tvseg_note(notes, "%zu %s outside the segments' times", labeller.unplaced,
                   labeller.unplaced == 1 ? "row lies" : "rows lie");
    /* A failed write is reported when the output closes. */
    bool done =
        out->failure || (error->status == TVSEG_OK && check_fit(&labeller, left_out, error));

    for (size_t i = 0; i < segments->track_count; i++)
        tvseg_writer_free(&labeller.cursors[i].tail);
    tvseg_writer_free(&labeller.held);
    free(labeller.names);
    free(labeller.rows);
    free(labeller.track);
    tvseg_pool_free(&labeller.pool);
    tvseg_reader_close(reader);
    return done;
}
