#include "table/frame.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/case.h"
#include "base/parallel.h"
#include "table/melt.h"
#include "table/parcel.h"
#include "table/reader_state.h"
#include "table/times.h"
#include "table/timespan.h"

/* A passage and its values fit a core's cache, and take far longer than a thread takes to wake. */
enum { PASSAGE_BYTES = 1 << 18 };

/* Each thread in turn reads a passage, parses it by itself, and adds it to the frame when the
 * passages before it are in.  So reading and adding overlap with parsing, pipes are as parallel as
 * files, and only a passage a thread is in memory as text. */
struct loader {
    struct tvseg_reader *reader;
    const enum tvseg_load *load;
    struct tvseg_frame *frame;
    size_t series_capacity;
    size_t *capacities; /* of each series, in rows */
    size_t *missing;    /* in each column */
    size_t passages;    /* about so many will hold the file's one series; 0 if that is unknown */

    pthread_mutex_t reading; /* guards the file's source and the next two */
    size_t passages_read;
    bool is_stopped;
    pthread_mutex_t adding; /* guards the frame and the next two */
    size_t passages_added;
    bool has_failed;
    pthread_cond_t added;
};

static void add_series(struct loader *loader, struct tvseg_cell key, bool has_times)
{
    struct tvseg_frame *frame = loader->frame;
    const struct tvseg_keys *keys = &loader->reader->keys;
    size_t index = frame->series_count++;
    if (index == loader->series_capacity) {
        frame->series =
            tvseg_grow(frame->series, &loader->series_capacity, index + 1, sizeof *frame->series);
        loader->capacities =
            tvseg_resize(loader->capacities, loader->series_capacity, sizeof(size_t));
    }
    loader->capacities[index] = 0;
    struct tvseg_series *series = &frame->series[index];
    *series =
        (struct tvseg_series){.name = tvseg_string("%s", keys->names.names[index]),
                              .file = loader->reader->file.source.name,
                              .file_index = keys->file,
                              .values = tvseg_alloc(frame->columns->count, sizeof *series->values),
                              .keys = tvseg_alloc(frame->columns->count, sizeof *series->keys),
                              .times = has_times ? tvseg_alloc(1, sizeof *series->times) : NULL};
    for (size_t i = 0; i < keys->columns.count; i++) {
        struct tvseg_cell cell = tvseg_key_take_cell(&key);
        series->keys[keys->columns.at[i]] = tvseg_string("%.*s", (int)cell.length, cell.text);
    }
}

static void add_run(struct loader *loader, const struct tvseg_parcel *parcel,
                    struct tvseg_parcel_run from, struct tvseg_parcel_run to)
{
    struct tvseg_cell key = {parcel->keys.bytes + from.key_end, to.key_end - from.key_end - 1};
    size_t index = tvseg_keys_series(&loader->reader->keys, key);
    if (index == loader->frame->series_count)
        add_series(loader, key, parcel->time != TVSEG_NONE);
    struct tvseg_series *series = &loader->frame->series[index];
    size_t count = to.end - from.end;
    size_t *capacity = &loader->capacities[index];
    bool grows = series->rows + count > *capacity;
    if (grows)
        *capacity = series->rows > 0 ? 2 * series->rows + count : (loader->passages + 1) * count;
    for (size_t i = 0; i < parcel->column_count; i++) {
        double **values = &series->values[parcel->columns[i].column];
        if (grows)
            *values = tvseg_resize(*values, *capacity, sizeof **values);
        memcpy(*values + series->rows, parcel->columns[i].values + from.end,
               count * sizeof **values);
    }
    series->rows += count;
    if (series->times)
        tvseg_times_append(series->times,
                           (struct tvseg_cell){parcel->times.bytes + from.times_end,
                                               to.times_end - from.times_end},
                           &loader->frame->columns->at[parcel->time].notation);
}

/* From the parcel's numbers for its classes to the frame's. */
static void renumber(struct tvseg_parcel_column *column, size_t rows, struct tvseg_names *classes)
{
    double *numbers = tvseg_alloc(column->classes.count, sizeof *numbers);
    for (size_t i = 0; i < column->classes.count; i++) {
        const char *name = column->classes.names[i];
        numbers[i] = (double)tvseg_names_add(classes, name, strlen(name));
    }
    for (size_t row = 0; row < rows; row++)
        if (!isnan(column->values[row]))
            column->values[row] = numbers[(size_t)column->values[row]];
    free(numbers);
}

static void add_parcel(struct loader *loader, struct tvseg_parcel *parcel)
{
    for (size_t i = 0; i < parcel->column_count; i++) {
        struct tvseg_parcel_column *column = &parcel->columns[i];
        loader->missing[column->column] += column->missing;
        if (column->load == TVSEG_LOAD_CLASSES)
            renumber(column, parcel->rows, &loader->frame->classes[column->column]);
    }
    for (size_t i = 0; i < parcel->run_count; i++)
        add_run(loader, parcel, i > 0 ? parcel->runs[i - 1] : (struct tvseg_parcel_run){0},
                parcel->runs[i]);
}

/* The passage's number, or TVSEG_NONE at the end.  A failure is left in `error`. */
static size_t read_passage(struct loader *loader, struct tvseg_scanner *scanner,
                           struct tvseg_error *error)
{
    struct tvseg_file *file = &loader->reader->file;
    size_t number = TVSEG_NONE;
    pthread_mutex_lock(&loader->reading);
    if (!loader->is_stopped && tvseg_file_has_more(file)) {
        number = loader->passages_read++;
        loader->is_stopped =
            !tvseg_file_next_passage(file, PASSAGE_BYTES, &scanner->passage, NULL, error) ||
            scanner->passage.is_overlong;
    }
    pthread_mutex_unlock(&loader->reading);
    tvseg_scanner_rewind(scanner);
    return number;
}

/* Faults wait their turn too, so the one reported is the first in the file. */
static bool add_in_turn(struct loader *loader, size_t number, struct tvseg_parcel *parcel,
                        const struct tvseg_scanner *scanner, const struct tvseg_error *error)
{
    pthread_mutex_lock(&loader->adding);
    while (loader->passages_added != number)
        pthread_cond_wait(&loader->added, &loader->adding);
    if (!loader->has_failed) {
        loader->has_failed = error->status != TVSEG_OK || scanner->fault.status != TVSEG_OK;
        if (error->status != TVSEG_OK)
            *loader->reader->error = *error;
        else if (scanner->fault.status != TVSEG_OK)
            tvseg_scanner_report(scanner, loader->reader->error);
        else
            add_parcel(loader, parcel);
        loader->reader->file.lines_read += scanner->lines;
    }
    bool goes_on = !loader->has_failed;
    loader->passages_added++;
    pthread_cond_broadcast(&loader->added);
    pthread_mutex_unlock(&loader->adding);
    return goes_on;
}

static void load_passages(void *context, size_t index, size_t worker)
{
    (void)index, (void)worker;
    struct loader *loader = context;
    const struct tvseg_reader *reader = loader->reader;
    struct tvseg_scanner scanner = {.file = &reader->file, .columns = &reader->columns};
    struct tvseg_parcel parcel = tvseg_parcel_create(loader->load, reader->columns.count);
    struct tvseg_error error = {0};
    for (size_t number = 0; (number = read_passage(loader, &scanner, &error)) != TVSEG_NONE;) {
        if (error.status == TVSEG_OK)
            tvseg_parcel_parse(&parcel, &scanner, &reader->keys);
        if (!add_in_turn(loader, number, &parcel, &scanner, &error))
            break;
    }
    tvseg_parcel_free(&parcel);
    tvseg_scanner_free(&scanner);
}

static bool load_files(struct loader *loader)
{
    struct tvseg_reader *reader = loader->reader;
    for (;;) {
        size_t bytes = tvseg_source_bytes_left(&reader->file.source);
        bool is_one_series = bytes < SIZE_MAX && reader->keys.columns.count == 0;
        loader->passages = is_one_series ? bytes / (PASSAGE_BYTES - PASSAGE_BYTES / 8) : 0;
        tvseg_parallel_for(bytes < PASSAGE_BYTES ? 1 : tvseg_threads(), load_passages, loader);
        if (loader->has_failed || !tvseg_reader_has_next_file(reader))
            return !loader->has_failed;
        if (!tvseg_reader_open_next_file(reader))
            return false;
    }
}

/* As tvseg-diff leaves a column: NaN in the first row of each series, and nowhere else. */
static bool only_opens_with_gap(const struct tvseg_frame *frame, size_t column, size_t missing)
{
    bool only = missing == frame->series_count;
    for (size_t i = 0; i < frame->series_count && only; i++)
        only = isnan(frame->series[i].values[column][0]);
    return only;
}

/* Notes how many values were missing, unless the filters made all the gaps. */
static void note_missing(const struct tvseg_frame *frame, const size_t *in_column,
                         struct tvseg_notes *notes)
{
    size_t missing = 0;
    bool is_news = false;
    for (size_t i = 0; i < frame->columns->count; i++) {
        const struct tvseg_column *column = &frame->columns->at[i];
        if (column->role == TVSEG_ROLE_LAG || column->is_sparse || in_column[i] == 0)
            continue;
        missing += in_column[i];
        is_news = is_news || !only_opens_with_gap(frame, i, in_column[i]);
    }
    if (is_news)
        tvseg_note(notes, "%zu %s missing", missing, missing == 1 ? "value was" : "values were");
}

static void note_backward_time(const struct tvseg_frame *frame, struct tvseg_notes *notes)
{
    for (size_t i = 0; i < frame->series_count; i++) {
        const struct tvseg_series *series = &frame->series[i];
        size_t row = series->times ? series->times->first_backward : 0;
        if (row == 0)
            continue;
        tvseg_note(notes,
                   "%s: series \"%s\": time runs backwards at row %zu, from %.*s to %.*s; rows are "
                   "taken as they come, so sort them, or split them with --by",
                   series->file, series->name, row + 1,
                   TVSEG_SHOWN(tvseg_series_time(series, row - 1)),
                   TVSEG_SHOWN(tvseg_series_time(series, row)));
        return;
    }
}

/* A series of one row has no step, and needs none. */
static bool find_steps(const struct tvseg_reader *reader, struct tvseg_frame *frame)
{
    for (size_t i = 0; i < frame->series_count; i++) {
        struct tvseg_series *series = &frame->series[i];
        series->step = frame->rate > 0 ? 1 / frame->rate : NAN;
        if (frame->rate > 0 || !reader->input.timed || series->rows < 2)
            continue;
        if (i > 0 && series->times == series[-1].times) {
            series->step = series[-1].step;
            continue;
        }
        double *seconds = tvseg_series_seconds(frame, series);
        series->step = tvseg_usual_step(seconds, series->rows);
        free(seconds);
        if (isnan(series->step))
            return TVSEG_FAIL(reader->error,
                              "%s: series \"%s\": no time passes in column \"%s\", so give --%s "
                              "in rows, or --rate HZ",
                              series->file, series->name,
                              reader->columns.at[reader->columns.time].name, reader->input.timed);
    }
    return true;
}

static struct tvseg_frame empty_frame(const struct tvseg_reader *reader)
{
    return (struct tvseg_frame){.columns = &reader->columns,
                                .classes =
                                    tvseg_alloc(reader->columns.count, sizeof(struct tvseg_names)),
                                .rate = reader->input.rate};
}

static bool load_rows(struct tvseg_reader *reader, const enum tvseg_load *load,
                      struct tvseg_frame *frame, size_t *missing)
{
    struct loader loader = {.reader = reader,
                            .load = load,
                            .frame = frame,
                            .missing = missing,
                            .reading = PTHREAD_MUTEX_INITIALIZER,
                            .adding = PTHREAD_MUTEX_INITIALIZER,
                            .added = PTHREAD_COND_INITIALIZER};
    bool loaded = load_files(&loader);
    free(loader.capacities);
    return loaded;
}

static bool load_melted(struct tvseg_reader *reader, const enum tvseg_load *load,
                        struct tvseg_frame *frame, size_t *missing)
{
    struct tvseg_frame wide = empty_frame(reader->melt->wide);
    enum tvseg_load *wide_load = tvseg_melt_load(reader, load);
    size_t *wide_missing = tvseg_alloc(wide.columns->count, sizeof *wide_missing);
    bool loaded = load_rows(reader->melt->wide, wide_load, &wide, wide_missing);
    if (loaded)
        tvseg_melt_frame(reader, load, &wide, frame, missing);
    free(wide_missing);
    free(wide_load);
    tvseg_frame_free(&wide);
    return loaded;
}

bool tvseg_frame_load(struct tvseg_reader *reader, const enum tvseg_load *load,
                      struct tvseg_frame *frame)
{
    size_t width = reader->columns.count;
    *frame = empty_frame(reader);
    enum tvseg_load *wanted = memcpy(tvseg_alloc(width, sizeof *load), load, width * sizeof *load);
    if (reader->input.timed && frame->rate == 0)
        wanted[reader->columns.time] = TVSEG_LOAD_TIMES;
    size_t *missing = tvseg_alloc(width, sizeof *missing);
    bool loaded = (reader->melt ? load_melted : load_rows)(reader, wanted, frame, missing);
    if (loaded && frame->series_count == 0)
        loaded = TVSEG_FAIL(reader->error, "%s: no %s", reader->columns.file,
                            reader->melt ? "values" : "rows");
    loaded = loaded && find_steps(reader, frame);
    if (loaded) {
        note_missing(frame, missing, reader->notes);
        note_backward_time(frame, reader->notes);
        for (size_t i = 0; i < width; i++)
            if (frame->columns->at[i].role != TVSEG_ROLE_LAG)
                tvseg_note_case_twins(&frame->classes[i], frame->columns->file,
                                      frame->columns->at[i].name, reader->notes);
    }
    free(wanted);
    free(missing);
    return loaded;
}

void tvseg_frame_free(struct tvseg_frame *frame)
{
    size_t width = frame->columns ? frame->columns->count : 0;
    for (size_t i = 0; i < frame->series_count; i++) {
        struct tvseg_series *series = &frame->series[i];
        for (size_t column = 0; column < width; column++) {
            free(series->values[column]);
            free(series->keys[column]);
        }
        tvseg_times_release(series->times);
        free(series->values);
        free(series->keys);
        free(series->name);
    }
    for (size_t column = 0; column < width; column++)
        tvseg_names_free(&frame->classes[column]);
    free(frame->classes);
    free(frame->series);
    *frame = (struct tvseg_frame){0};
}

struct tvseg_cell tvseg_series_time(const struct tvseg_series *series, size_t row)
{
    return tvseg_times_at(series->times, row);
}

double *tvseg_series_seconds(const struct tvseg_frame *frame, const struct tvseg_series *series)
{
    if (frame->rate == 0 && !series->times)
        return NULL;
    double *seconds = tvseg_resize(NULL, series->rows, sizeof *seconds);
    if (frame->rate > 0) {
        for (size_t row = 0; row < series->rows; row++)
            seconds[row] = (double)row / frame->rate;
    } else {
        struct tvseg_stamps stamps =
            tvseg_times_stamps(series->times, frame->columns->at[frame->columns->time].name);
        tvseg_times_seconds(series->times, &stamps, seconds);
    }
    return seconds;
}
