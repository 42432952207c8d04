#include "table/labelling.h"

#include <stdlib.h>

#include "base/memory.h"

/* The columns that are added, in this order. */
enum { LAMBDA, SEGMENT, STATE, NAME, ADDED };

/* How far a track has been followed. */
struct cursor {
    size_t passed;            /* segments begun */
    size_t end;               /* of the last of them */
    struct tvseg_writer tail; /* the cells that its rows get, each after a tab */
    size_t next;              /* the same series' next track, or TVSEG_NONE */
};

struct labeller {
    struct tvseg_reader *reader;
    const struct tvseg_segments *segments;
    struct tvseg_writer *out;
    size_t source[ADDED]; /* columns of the segment table */
    bool *omit;           /* columns of the data that they replace */
    bool adds_series;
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

static void write_header(struct labeller *labeller, struct tvseg_notes *notes)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(labeller->reader);
    const char *const added_names[ADDED] = {"lambda", "segment", "state",
                                            tvseg_state_name_header(columns)};
    for (int added = 0; added < ADDED; added++) {
        labeller->source[added] =
            added == NAME ? labeller->segments->name_column
                          : tvseg_columns_find(labeller->segments->columns, added_names[added]);
        size_t old = tvseg_columns_find(columns, added_names[added]);
        if (old == TVSEG_NONE || !is_added(labeller, added) ||
            strcmp(columns->at[old].name, added_names[added]) != 0)
            continue;
        if (!labeller->omit)
            labeller->omit = tvseg_pool_alloc(&labeller->pool, columns->count, sizeof(bool));
        labeller->omit[old] = true;
        tvseg_note(notes, "%s: column \"%s\" is replaced", columns->file, added_names[added]);
    }
    tvseg_reader_copy_header(labeller->reader, labeller->omit, labeller->out);
    if (labeller->adds_series)
        tvseg_write_text(labeller->out, "series");
    for (int added = 0; added < ADDED; added++) {
        if (is_added(labeller, added))
            tvseg_write_text(labeller->out, added_names[added]);
    }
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

static void begin_segment(struct labeller *labeller, size_t track, const char *series)
{
    struct cursor *cursor = &labeller->cursors[track];
    size_t segment = labeller->segments->tracks[track].first + cursor->passed++;
    cursor->end = labeller->segments->at[segment].end;
    cursor->tail.buffer.length = 0;
    cursor->tail.in_row = true;
    if (labeller->adds_series)
        tvseg_write_text(&cursor->tail, series);
    for (int added = 0; added < ADDED; added++) {
        if (labeller->source[added] != TVSEG_NONE)
            tvseg_write_text(&cursor->tail, tvseg_segments_text(labeller->segments, segment,
                                                                labeller->source[added]));
        else if (added == SEGMENT)
            tvseg_write_count(&cursor->tail, cursor->passed);
    }
}

/* Rows beyond a track's end are only counted, for the message. */
static void write_row(struct labeller *labeller, size_t series)
{
    size_t row = labeller->rows[series]++;
    struct tvseg_writer *out =
        labeller->guessed && labeller->may_be_several ? &labeller->held : labeller->out;
    for (size_t track = labeller->track[series]; track != TVSEG_NONE;
         track = labeller->cursors[track].next) {
        const struct cursor *cursor = &labeller->cursors[track];
        if (row >= labeller->segments->tracks[track].rows)
            continue;
        if (row == cursor->end)
            begin_segment(labeller, track, labeller->names[series]);
        tvseg_reader_copy_row(labeller->reader, labeller->omit, out);
        size_t tab = out->in_row ? 0 : 1; /* every column of the data may be replaced */
        tvseg_write_bytes(out, cursor->tail.buffer.bytes + tab, cursor->tail.buffer.length - tab);
        tvseg_write_end_row(out);
    }
}

static bool check_fit(struct labeller *labeller, struct tvseg_names *left_out,
                      struct tvseg_error *error)
{
    const struct tvseg_segments *segments = labeller->segments;
    size_t *series = tvseg_pool_alloc(&labeller->pool, segments->track_count, sizeof *series);
    if (!tvseg_segments_match(segments, labeller->names, labeller->rows, labeller->count, series,
                              error))
        return false;
    tvseg_write_bytes(labeller->out, labeller->held.buffer.bytes, labeller->held.buffer.length);
    for (size_t i = 0; i < labeller->count; i++) {
        if (labeller->track[i] == TVSEG_NONE)
            tvseg_names_add(left_out, labeller->names[i], strlen(labeller->names[i]));
    }
    return true;
}

bool tvseg_label_rows(const struct tvseg_input *data, const struct tvseg_segments *segments,
                      struct tvseg_writer *out, struct tvseg_names *left_out,
                      struct tvseg_notes *notes, struct tvseg_error *error)
{
    struct tvseg_reader *reader = tvseg_reader_open(data, notes, error);
    if (!reader)
        return false;
    struct labeller labeller = {.reader = reader,
                                .segments = segments,
                                .out = out,
                                .adds_series = tvseg_reader_adds_series(reader),
                                .may_be_several =
                                    data->path_count > 1 || has_keys(tvseg_reader_columns(reader))};
    link_tracks(&labeller);
    write_header(&labeller, notes);
    for (const struct tvseg_row *row; !out->failure && (row = tvseg_reader_next(reader));) {
        if (row->series == labeller.count)
            meet_series(&labeller);
        write_row(&labeller, row->series);
    }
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
