#include "watch/stream.h"

#include <stdlib.h>

#include "base/memory.h"
#include "table/keys.h"
#include "table/reader.h"
#include "watch/cycle.h"
#include "watch/trail.h"
#include "watch/watcher.h"

/* A series' step, which turns durations into rows, is that of so many of its first times. */
enum { STEP_TIMES = 12 };

/* One column of one series. */
struct track {
    struct tvseg_watcher watcher;
    struct tvseg_trail trail;
    struct tvseg_cycle *cycle;

    /* A change that is not yet sure to be as large as --min-shift.  If it proves smaller, its level
     * before stays, so that small changes add up. */
    bool is_pending;
    struct tvseg_alarm alarm;
    struct tvseg_change change;
    struct tvseg_text text;
};

struct series {
    size_t rows;
    struct tvseg_vigilance vigilance;
    size_t period; /* in rows; 0 until the step is known */
    double times[STEP_TIMES];
    size_t time_count;
    struct track tracks[];
};

struct watch {
    const struct tvseg_watch_request *request;
    struct tvseg_reader *reader;
    const struct tvseg_columns *columns;
    struct tvseg_selection responses, kept;
    size_t column_key;
    bool is_timed, has_values;
    struct tvseg_writer *out;
    struct tvseg_rank_table table;
    struct series **series;
    size_t series_count, series_capacity;
    struct tvseg_text text; /* of the current row */
};

/* The series' columns share its false alarms.  Until its step is known, a duration raises none. */
static void set_spans(const struct watch *watch, struct series *series, double step)
{
    const struct tvseg_watch_request *request = watch->request;
    series->vigilance = (struct tvseg_vigilance){&watch->table, INFINITY, request->of_spread};
    if (request->false_alarms.seconds == 0 || step > 0)
        series->vigilance.threshold =
            tvseg_threshold_for((double)tvseg_timespan_rows(request->false_alarms, step) *
                                (double)watch->responses.count);
    if (request->season.seconds == 0 || step > 0)
        series->period = tvseg_timespan_rows(request->season, step);
}

static struct series *series_of(struct watch *watch, size_t index)
{
    while (watch->series_count <= index) {
        watch->series = tvseg_grow(watch->series, &watch->series_capacity, watch->series_count + 1,
                                   sizeof(struct series *));
        struct series *series =
            tvseg_alloc(1, sizeof *series + watch->responses.count * sizeof(struct track));
        set_spans(watch, series, NAN);
        watch->series[watch->series_count++] = series;
    }
    return watch->series[index];
}

/* The row's time in seconds.  Where stamps are coarser than the rows, the step is sought again. */
static double read_time(const struct watch *watch, struct series *series)
{
    double seconds = NAN;
    if (!tvseg_reader_seconds(watch->reader, &seconds))
        tvseg_reader_forgive(watch->reader, "taken as missing");
    if (isnan(seconds) || series->time_count == STEP_TIMES)
        return seconds;
    series->times[series->time_count++] = seconds;
    if (series->time_count == STEP_TIMES) {
        double step = tvseg_usual_step(series->times, STEP_TIMES);
        set_spans(watch, series, step);
        series->time_count = step > 0 ? STEP_TIMES : 0;
    }
    return seconds;
}

static struct tvseg_cell time_of(const struct watch *watch, const struct tvseg_row *row)
{
    size_t time = watch->columns->time;
    return time == TVSEG_NONE ? tvseg_cell_of("") : row->cells[time];
}

/* The time and the kept cells, with tabs between them, which no cell holds. */
static struct tvseg_cell text_of(struct watch *watch, const struct tvseg_row *row)
{
    struct tvseg_cell time = time_of(watch, row);
    if (watch->kept.count == 0)
        return time;
    watch->text.length = 0;
    tvseg_text_append(&watch->text, time.text, time.length);
    for (size_t k = 0; k < watch->kept.count; k++) {
        struct tvseg_cell cell = row->cells[watch->kept.at[k]];
        tvseg_text_append(&watch->text, "\t", 1);
        tvseg_text_append(&watch->text, cell.text, cell.length);
    }
    return (struct tvseg_cell){watch->text.bytes, watch->text.length};
}

static void write_change(const struct watch *watch, const struct tvseg_row *row, size_t column,
                         struct track *track)
{
    struct tvseg_writer *out = watch->out;
    char *name = watch->column_key == TVSEG_NONE
                     ? tvseg_string("%s", watch->columns->at[column].name)
                     : tvseg_string("%.*s", (int)row->cells[watch->column_key].length,
                                    row->cells[watch->column_key].text);
    struct tvseg_change change = track->change;
    struct tvseg_cell text = {track->text.bytes, track->text.length};
    change.series = tvseg_reader_series_name(watch->reader, row->series);
    change.column = name;
    tvseg_change_write(&change, tvseg_key_take_cell(&text), out);
    tvseg_write_count(out, track->trail.row + 1);
    tvseg_change_write_cell(time_of(watch, row), out);
    for (size_t k = 0; k < watch->kept.count; k++)
        tvseg_change_write_cell(tvseg_key_take_cell(&text), out);
    tvseg_write_end_row(out);
    tvseg_writer_flush(out);
    free(name);
}

/* The interval takes in any missing rows before it. */
static void take_alarm(struct track *track, struct tvseg_alarm alarm)
{
    const struct tvseg_trail *trail = &track->trail;
    bool of_level = alarm.aspect == TVSEG_OF_LEVEL;
    if (track->is_pending)
        alarm.before = track->alarm.before;
    track->is_pending = true;
    track->alarm = alarm;
    track->change =
        (struct tvseg_change){.row = tvseg_trail_row(trail, alarm.place.ago),
                              .row_low = tvseg_trail_row(trail, alarm.place.earliest + 1) + 1,
                              .row_high = tvseg_trail_row(trail, alarm.place.latest),
                              .kind = of_level ? TVSEG_CHANGE_LEVEL : TVSEG_CHANGE_SPREAD,
                              .before = of_level ? alarm.before.level : alarm.before.spread,
                              .after = of_level ? alarm.after.level : alarm.after.spread,
                              .p_value = alarm.p_value};
    struct tvseg_cell text = tvseg_trail_text(trail, alarm.place.ago);
    track->text.length = 0;
    tvseg_text_append(&track->text, text.text, text.length);
}

/* Whether the reading makes a change sure. */
static bool take_reading(const struct watch *watch, const struct series *series,
                         struct track *track, double value)
{
    struct tvseg_alarm alarm;
    if (tvseg_watcher_add(&track->watcher, &series->vigilance, value, &alarm))
        take_alarm(track, alarm);
    else if (track->is_pending && tvseg_watcher_revise(&track->watcher, &track->alarm))
        track->change.after = track->alarm.after.level;
    else
        return false;
    double least = tvseg_shift_from(watch->request->min_shift, track->change.before);
    track->is_pending = least > 0 && !tvseg_alarm_exceeds(&track->alarm, least);
    return !track->is_pending;
}

static double less_season(const struct watch *watch, const struct series *series,
                          struct track *track, double seconds, double value)
{
    struct tvseg_timespan season = watch->request->season;
    if (series->period == 0)
        return NAN;
    if (!track->cycle)
        track->cycle = tvseg_cycle_create(series->period);
    return tvseg_cycle_adjust(track->cycle,
                              season.seconds > 0 ? (seconds - series->times[0]) / season.seconds
                                                 : (double)series->rows / (double)season.rows,
                              value);
}

static void take_row(struct watch *watch, const struct tvseg_row *row)
{
    struct series *series = series_of(watch, row->series);
    double seconds = watch->is_timed ? read_time(watch, series) : NAN;
    struct tvseg_cell text = text_of(watch, row);
    for (size_t j = 0; j < watch->responses.count; j++) {
        struct track *track = &series->tracks[j];
        size_t column = watch->responses.at[j];
        double value = NAN;
        if (!tvseg_reader_number(watch->reader, column, &value)) {
            tvseg_reader_forgive(watch->reader, "taken as missing");
            continue;
        }
        watch->has_values |= !isnan(value);
        if (!isnan(value) && !tvseg_timespan_is_zero(watch->request->season))
            value = less_season(watch, series, track, seconds, value);
        if (!isfinite(value))
            continue;
        tvseg_trail_add(&track->trail, series->rows, text);
        if (take_reading(watch, series, track, value) &&
            tvseg_change_goes(&track->change, watch->request->direction))
            write_change(watch, row, column, track);
    }
    series->rows++;
}

static bool choose_columns(struct watch *watch, struct tvseg_notes *notes,
                           struct tvseg_error *error)
{
    const struct tvseg_watch_request *request = watch->request;
    struct tvseg_columns *columns = tvseg_reader_columns(watch->reader);
    watch->columns = columns;
    watch->column_key = tvseg_change_column_key(columns);
    return tvseg_change_choose_columns(columns, request->responses, request->keep,
                                       &watch->responses, &watch->kept, notes, error);
}

static void watch_rows(struct watch *watch)
{
    tvseg_rank_table_fill(&watch->table);
    tvseg_change_write_header(watch->out);
    tvseg_write_text(watch->out, "alarm_row");
    tvseg_write_text(watch->out, "alarm_time");
    tvseg_change_end_header(watch->columns, &watch->kept, watch->out);
    tvseg_writer_flush(watch->out);
    for (const struct tvseg_row *row = NULL;
         !watch->out->failure && (row = tvseg_reader_next(watch->reader));)
        take_row(watch, row);
}

/* Input that could hardly be read must not pass for one with no change. */
static bool check_watched(const struct watch *watch, struct tvseg_error *error)
{
    size_t rows = 0, faults = tvseg_reader_forgiven(watch->reader);
    for (size_t i = 0; i < watch->series_count; i++)
        rows += watch->series[i]->rows;
    if (2 * faults > rows * watch->responses.count)
        return TVSEG_FAIL(error, "%s: %zu faults in %zu rows are too many to trust the rest",
                          watch->columns->file, faults, rows);
    return watch->has_values || watch->out->failure ||
           TVSEG_FAIL(error, "%s: every value is missing", watch->columns->file);
}

static void free_watch(struct watch *watch)
{
    for (size_t i = 0; i < watch->series_count; i++) {
        for (size_t j = 0; j < watch->responses.count; j++) {
            struct track *track = &watch->series[i]->tracks[j];
            tvseg_trail_free(&track->trail);
            tvseg_text_free(&track->text);
            free(track->cycle);
        }
        free(watch->series[i]);
    }
    free(watch->series);
    free(watch->responses.at);
    free(watch->kept.at);
    tvseg_text_free(&watch->text);
    tvseg_reader_close(watch->reader);
}

bool tvseg_watch(const struct tvseg_watch_request *request, struct tvseg_input input,
                 struct tvseg_writer *out, struct tvseg_notes *notes, struct tvseg_error *error)
{
    input.unattended = true;
    struct watch watch = {.request = request,
                          .reader = tvseg_reader_open(&input, notes, error),
                          .is_timed = input.timed != NULL,
                          .out = out};
    bool sound = watch.reader && choose_columns(&watch, notes, error);
    if (sound)
        watch_rows(&watch);
    sound = sound && error->status == TVSEG_OK && check_watched(&watch, error);
    free_watch(&watch);
    return sound;
}
