#include "table/segments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "table/format.h"
#include "table/number.h"

/* A double holds every whole number up to 2^53. */
static const double MOST_ROWS = 0x1p53;

/* Callers keep arrays by state, so a stray huge number must not get through. */
static const double MOST_STATES = 1e7;

/* A row of the table as it was read. */
struct entry {
    struct tvseg_segment segment;
    size_t track;
    size_t order;  /* among the rows read */
    size_t offset; /* of its first cell in the store's text */
    const char *file;
};

struct tvseg_segment_store {
    struct tvseg_reader *reader;
    struct tvseg_error *error;                /* the reader's */
    size_t series, lambda, start, end, state; /* columns, or TVSEG_NONE */
    bool has_gaps;                            /* it may */
    struct entry *entries;
    size_t entry_capacity, track_capacity, cell_capacity;
    struct tvseg_writer text; /* every cell, each ending in '\0' */
    uint32_t *cells;          /* by order and column: where the cell is, from its row's offset */
    struct tvseg_names series_names, track_keys, state_words;
};

static const char *cell_of(const struct tvseg_segments *segments, const struct entry *entry,
                           size_t column)
{
    const struct tvseg_segment_store *store = segments->store;
    return store->text.buffer.bytes + entry->offset +
           store->cells[entry->order * segments->columns->count + column];
}

size_t tvseg_state_name_column(const struct tvseg_columns *columns)
{
    size_t column = tvseg_columns_find(columns, "state_name");
    if (column != TVSEG_NONE)
        return column;
    column = tvseg_columns_find(columns, "name");
    bool ours = column != TVSEG_NONE && column > tvseg_columns_find(columns, "state") &&
                columns->at[column].role != TVSEG_ROLE_KEY;
    return ours ? column : TVSEG_NONE;
}

const char *tvseg_state_name_header(const struct tvseg_columns *columns)
{
    size_t column = tvseg_columns_find(columns, "name");
    bool taken = column != TVSEG_NONE && column != tvseg_state_name_column(columns);
    return taken ? "state_name" : "name";
}

size_t tvseg_segments_column(const struct tvseg_segments *segments, const char *prefix,
                             const char *subject)
{
    char *name = tvseg_string("%s%s", prefix, subject);
    size_t column = segments->columns ? tvseg_columns_find(segments->columns, name) : TVSEG_NONE;
    free(name);
    return column;
}

bool tvseg_segments_is_key(const struct tvseg_segments *segments, size_t column)
{
    const struct tvseg_columns *columns = segments->columns;
    size_t segment = tvseg_columns_find(columns, "segment");
    return segment != TVSEG_NONE && column < segment &&
           column > tvseg_columns_find(columns, "series") &&
           tvseg_columns_find(columns, "start") == segment + 1;
}

size_t tvseg_segments_relative_column(const struct tvseg_segments *segments)
{
    size_t column = tvseg_segments_column(segments, "relative", "");
    return column == TVSEG_NONE || tvseg_segments_is_key(segments, column) ? TVSEG_NONE : column;
}

const char *tvseg_segments_text(const struct tvseg_segments *segments, size_t segment,
                                size_t column)
{
    return cell_of(segments, &segments->store->entries[segment], column);
}

bool tvseg_segments_fail(const struct tvseg_segments *segments, size_t segment,
                         struct tvseg_error *error, const char *format, ...)
{
    const struct entry *entry = &segments->store->entries[segment];
    struct tvseg_text cause = {0};
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&cause, format, arguments);
    va_end(arguments);
    tvseg_error_set(error, TVSEG_BAD_DATA, "%s:%zu: %s", entry->file, entry->segment.line,
                    cause.bytes);
    tvseg_text_free(&cause);
    return false;
}

/* Undoes the writer's quoting, in place. */
static void unquote(char *cell)
{
    char *to = cell;
    for (const char *from = cell + 1; *from; from++) {
        if (*from == '"' && *++from != '"')
            break;
        *to++ = *from;
    }
    *to = '\0';
}

/* Keeps the current row as the reader would pass it on, which undoes its dialect. */
static void keep_cells(struct tvseg_segments *segments, struct entry *entry)
{
    struct tvseg_segment_store *store = segments->store;
    size_t width = segments->columns->count;
    struct tvseg_text *text = &store->text.buffer;
    entry->offset = text->length;
    tvseg_reader_copy_row(store->reader, NULL, &store->text);
    tvseg_write_end_row(&store->text);

    store->cells = tvseg_grow(store->cells, &store->cell_capacity, (entry->order + 1) * width,
                              sizeof *store->cells);
    char *row = text->bytes + entry->offset;
    char *last = text->bytes + text->length - 1;
    *last = '\t';
    char *cell = row;
    for (size_t column = 0; column < width; column++) {
        char *stop = cell;
        while (stop < last && *stop != '\t')
            stop++;
        *stop = '\0';
        if (*cell == '"')
            unquote(cell);
        store->cells[entry->order * width + column] = (uint32_t)(cell - row);
        cell = stop + (stop < last);
    }
}

/* Reads a whole number from 1 to `most` in the row that was kept last. */
static bool read_whole(struct tvseg_segments *segments, size_t column, double most, size_t *whole)
{
    struct tvseg_segment_store *store = segments->store;
    double value;
    if (!tvseg_reader_number(store->reader, column, &value))
        return false;
    if (value >= 1 && value <= most && value == floor(value)) {
        *whole = (size_t)value;
        return true;
    }
    return tvseg_segments_fail(segments, segments->count, store->error,
                               "column \"%s\": \"%.40s\" is %s", segments->columns->at[column].name,
                               tvseg_segments_text(segments, segments->count, column),
                               value > most ? "too large" : "not a whole number from 1 up");
}

static bool read_state(struct tvseg_segments *segments, size_t *state)
{
    struct tvseg_segment_store *store = segments->store;
    const char *word = tvseg_segments_text(segments, segments->count, store->state);
    if (!*word && !store->has_gaps)
        return tvseg_segments_fail(segments, segments->count, store->error, "no state");
    if (!*word || strcmp(word, "NaN") == 0 ||
        (store->has_gaps && tvseg_reader_is_missing(store->reader, store->state)))
        return true;
    if (segments->columns->at[store->state].numeric)
        return read_whole(segments, store->state, MOST_STATES, state);
    *state = tvseg_names_add(&store->state_words, word, strlen(word)) + 1;
    return true;
}

/* The track of that series and λ, which is added if it is new. */
static size_t track_of(struct tvseg_segments *segments, const char *series, double lambda)
{
    struct tvseg_segment_store *store = segments->store;
    size_t name = tvseg_names_add(&store->series_names, series, strlen(series));
    uint64_t bits;
    memcpy(&bits, &lambda, sizeof bits);
    char key[2 * TVSEG_NUMBER_BYTES];
    size_t length = tvseg_format_count(key, name);
    key[length++] = ' ';
    length += tvseg_format_count(key + length, isnan(lambda) ? UINT64_MAX : bits);

    size_t track = tvseg_names_add(&store->track_keys, key, length);
    if (track == segments->track_count) {
        segments->tracks = tvseg_grow(segments->tracks, &store->track_capacity,
                                      ++segments->track_count, sizeof *segments->tracks);
        segments->tracks[track] = (struct tvseg_track){
            .series = store->series_names.names[name], .series_index = name, .lambda = lambda};
        segments->series_count = store->series_names.count;
    }
    return track;
}

static bool add_row(struct tvseg_segments *segments, const struct tvseg_row *row)
{
    struct tvseg_segment_store *store = segments->store;
    store->entries = tvseg_grow(store->entries, &store->entry_capacity, segments->count + 1,
                                sizeof *store->entries);
    struct entry *entry = &store->entries[segments->count];
    *entry = (struct entry){.segment.line = row->line, .order = segments->count, .file = row->file};
    keep_cells(segments, entry);

    struct tvseg_segment *segment = &entry->segment;
    double lambda = NAN;
    if (!read_whole(segments, store->start, MOST_ROWS, &segment->start) ||
        !read_whole(segments, store->end, MOST_ROWS, &segment->end) ||
        (segments->has_state && !read_state(segments, &segment->state)) ||
        (segments->has_lambda && !tvseg_reader_number(store->reader, store->lambda, &lambda)))
        return false;
    if (segment->end < segment->start)
        return tvseg_segments_fail(segments, segments->count, store->error,
                                   "the segment ends at row %zu, before its start at row %zu",
                                   segment->end, segment->start);
    segment->start--;
    if (segment->state > segments->state_count)
        segments->state_count = segment->state;

    const char *series = store->series != TVSEG_NONE
                             ? cell_of(segments, entry, store->series)
                             : tvseg_reader_series_name(store->reader, row->series);
    entry->track = track_of(segments, series, lambda);
    segments->count++;
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const struct entry *a = left;
    const struct entry *b = right;
    if (a->track != b->track)
        return a->track < b->track ? -1 : 1;
    if (a->segment.start != b->segment.start)
        return a->segment.start < b->segment.start ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void sort_entries(struct entry *entries, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (compare_entries(&entries[i - 1], &entries[i]) > 0) {
            qsort(entries, count, sizeof *entries, compare_entries);
            return;
        }
    }
}

/* Says why a segment doesn't start where its track has got to. */
static bool misplaced(struct tvseg_segments *segments, size_t index)
{
    const struct entry *entry = &segments->store->entries[index];
    const struct tvseg_track *track = &segments->tracks[entry->track];
    struct tvseg_error *error = segments->store->error;
    size_t start = entry->segment.start;
    if (start > track->rows)
        return tvseg_segments_fail(segments, index, error,
                                   "series \"%s\" has a gap: no segment holds rows %zu to %zu",
                                   track->series, track->rows + 1, start);
    const struct entry *before = entry - 1;
    if (start == 0)
        return tvseg_segments_fail(segments, index, error,
                                   "series \"%s\" is in the table twice, first at %s:%zu; "
                                   "give each its own name (tvseg-fit --name)",
                                   track->series, before->file, before->segment.line);
    return tvseg_segments_fail(segments, index, error,
                               "series \"%s\": the segment from row %zu overlaps that at %s:%zu, "
                               "which ends at row %zu",
                               track->series, start + 1, before->file, before->segment.line,
                               track->rows);
}

static bool lay_tracks(struct tvseg_segments *segments)
{
    struct entry *entries = segments->store->entries;
    sort_entries(entries, segments->count);
    segments->at = tvseg_alloc(segments->count, sizeof *segments->at);
    for (size_t i = 0; i < segments->count; i++) {
        struct tvseg_track *track = &segments->tracks[entries[i].track];
        size_t start = entries[i].segment.start;
        if (start < track->rows || (start > track->rows && !segments->store->has_gaps))
            return misplaced(segments, i);
        if (track->count++ == 0)
            track->first = i;
        track->rows = entries[i].segment.end;
        segments->at[i] = entries[i].segment;
    }
    return true;
}

/* Calls each state as a column does.  False if that gives one of them no name, or two. */
static bool name_states_by(struct tvseg_segments *segments, size_t column)
{
    bool consistent = true;
    memset(segments->state_names, 0, (segments->state_count + 1) * sizeof(char *));
    for (size_t i = 0; i < segments->count; i++) {
        size_t state = segments->at[i].state;
        const char *name = state > 0 ? tvseg_segments_text(segments, i, column) : "NaN";
        const char *before = segments->state_names[state];
        consistent &= *name && (!before || strcmp(before, name) == 0);
        segments->state_names[state] = name;
    }
    return consistent;
}

/* A column `name` that doesn't follow the states is about something else. */
static void name_states(struct tvseg_segments *segments)
{
    segments->state_names = tvseg_alloc(segments->state_count + 1, sizeof(char *));
    if (!segments->has_state)
        return;
    size_t column = tvseg_state_name_column(segments->columns);
    if (column != TVSEG_NONE && name_states_by(segments, column))
        segments->name_column = column;
    else
        name_states_by(segments, segments->store->state);
    segments->has_names =
        segments->name_column != TVSEG_NONE || segments->store->state_words.count > 0;
}

static bool find_columns(struct tvseg_segments *segments)
{
    struct tvseg_segment_store *store = segments->store;
    const struct tvseg_columns *columns = tvseg_reader_columns(store->reader);
    segments->columns = columns;
    segments->file = columns->file;
    store->series = tvseg_columns_find(columns, "series");
    store->lambda = tvseg_columns_find(columns, "lambda");
    store->start = tvseg_columns_find(columns, "start");
    store->end = tvseg_columns_find(columns, "end");
    store->state = tvseg_columns_find(columns, "state");
    if (store->state == TVSEG_NONE && store->has_gaps)
        store->state = tvseg_columns_find(columns, "label");
    if (store->state == TVSEG_NONE && store->has_gaps)
        store->state = tvseg_columns_find(columns, "name");
    segments->has_lambda = store->lambda != TVSEG_NONE;
    segments->has_state = store->state != TVSEG_NONE;
    if (store->start == TVSEG_NONE || store->end == TVSEG_NONE)
        return TVSEG_FAIL(store->error,
                          "%s: no column \"%s\": this is not a segment table, as tvseg-fit writes",
                          columns->file, store->start == TVSEG_NONE ? "start" : "end");
    return true;
}

static bool read_rows(struct tvseg_segments *segments)
{
    struct tvseg_segment_store *store = segments->store;
    for (const struct tvseg_row *row; (row = tvseg_reader_next(store->reader));) {
        if (!add_row(segments, row))
            return false;
    }
    return store->error->status == TVSEG_OK;
}

static bool take(struct tvseg_reader *reader, bool has_gaps, struct tvseg_segments *segments,
                 struct tvseg_error *error)
{
    struct tvseg_segment_store *store = tvseg_alloc(1, sizeof *store);
    *store = (struct tvseg_segment_store){.reader = reader, .error = error, .has_gaps = has_gaps};
    *segments = (struct tvseg_segments){.store = store, .name_column = TVSEG_NONE};
    if (!reader || !find_columns(segments) || !read_rows(segments) || !lay_tracks(segments))
        return false;
    name_states(segments);
    segments->is_partial =
        has_gaps && tvseg_columns_find(segments->columns, "segment") == TVSEG_NONE;
    return true;
}

bool tvseg_segments_take(struct tvseg_reader *reader, struct tvseg_segments *segments,
                         struct tvseg_error *error)
{
    return take(reader, false, segments, error);
}

bool tvseg_bouts_take(struct tvseg_reader *reader, struct tvseg_segments *segments,
                      struct tvseg_error *error)
{
    return take(reader, true, segments, error);
}

bool tvseg_bouts_read(const struct tvseg_input *input, struct tvseg_segments *segments,
                      struct tvseg_notes *notes, struct tvseg_error *error)
{
    return take(tvseg_reader_open(input, notes, error), true, segments, error);
}

bool tvseg_segments_read(const struct tvseg_input *input, struct tvseg_segments *segments,
                         struct tvseg_notes *notes, struct tvseg_error *error)
{
    struct tvseg_input table = *input;
    table.timed = NULL; /* its times are in start_time and end_time */
    return tvseg_segments_take(tvseg_reader_open(&table, notes, error), segments, error);
}

void tvseg_segments_free(struct tvseg_segments *segments)
{
    struct tvseg_segment_store *store = segments->store;
    if (store) {
        tvseg_reader_close(store->reader);
        free(store->entries);
        free(store->cells);
        tvseg_writer_free(&store->text);
        tvseg_names_free(&store->series_names);
        tvseg_names_free(&store->track_keys);
        tvseg_names_free(&store->state_words);
    }
    free(store);
    free(segments->at);
    free(segments->state_names);
    free(segments->tracks);
    *segments = (struct tvseg_segments){0};
}

bool tvseg_segment_is_by_shape(const struct tvseg_segments *segments, size_t segment)
{
    size_t column = tvseg_columns_find(segments->columns, "model");
    return column != TVSEG_NONE &&
           strcmp(tvseg_segments_text(segments, segment, column), TVSEG_SHAPE_MODEL) == 0;
}

bool tvseg_segments_numbers(const struct tvseg_segments *segments, size_t column, double *values,
                            struct tvseg_error *error)
{
    const struct tvseg_notation plain = {.mark = '.'};
    for (size_t i = 0; i < segments->count; i++) {
        const char *text = tvseg_segments_text(segments, i, column);
        enum tvseg_reading reading = tvseg_number_read(tvseg_cell_of(text), &plain, &values[i]);
        if (reading != TVSEG_READ_NUMBER && reading != TVSEG_READ_MISSING)
            return tvseg_segments_fail(segments, i, error,
                                       "column \"%s\": \"%.40s\" is not a finite number",
                                       segments->columns->at[column].name, text);
    }
    return true;
}

size_t tvseg_segments_find(const struct tvseg_segments *segments, const char *name)
{
    return tvseg_names_find(&segments->store->series_names, name, strlen(name));
}

bool tvseg_segments_statistic(const struct tvseg_segments *segments, const char *prefix,
                              const char *subject, const double **values, struct tvseg_pool *pool,
                              struct tvseg_error *error)
{
    size_t column = tvseg_segments_column(segments, prefix, subject);
    if (column == TVSEG_NONE)
        return true;
    double *read = tvseg_pool_doubles(pool, segments->count);
    *values = read;
    return tvseg_segments_numbers(segments, column, read, error);
}
