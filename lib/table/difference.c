#include "table/difference.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "table/history.h"
#include "table/movement.h"

/* Time that passes this many times faster in one stretch of rows than in another is uneven.  A
 * stretch is four weeks of working days, so that weekends don't count. */
static const double UNEVEN = 2;
enum { STRETCH = 20 };

/* The least and the most time that a stretch has taken.  Each is first replaced by the median of
 * the last three, so that a lone pause doesn't count. */
struct pace {
    size_t rows;
    double time, stretches[3];
    double slowest, fastest;
};

struct counter {
    double last; /* the latest reading */
    double lost; /* the sum of the readings before each restart */
};

struct series {
    struct tvseg_history history;
    struct pace pace;
    struct counter *counters; /* for each chosen column */
};

struct differ {
    struct tvseg_filter *filter;
    const struct tvseg_differencing *request;
    struct tvseg_likelihoods likelihoods;
    struct tvseg_movement movement;
    size_t remembered; /* numbers a row: the chosen columns', and then a track's fix */
    struct series *series;
    size_t count, capacity;
    double *untimed; /* stands in for the history of a row that has no place in it */
    size_t stalled;  /* rows that --per could not be given for */
    bool watches_pace, is_uneven;
    struct tvseg_stamps stamps;
};

/* A change far smaller than its values shows their binary rounding.  If a decimal that ends at
 * their 15th digit lies within that rounding, it is the one that was meant. */
static double as_typed(double change, double size)
{
    double place = pow(10, floor(log10(size)) - (DBL_DIG - 1));
    double decimal = round(change / place) * place;
    return fabs(decimal - change) <= size * DBL_EPSILON ? decimal : change;
}

/* Down to about the 14th digit of the larger value, so that a steep slope hides nothing. */
static void write_difference(struct tvseg_writer *out, double change, double size)
{
    const double finest = 1e-9 * size; /* of which five digits are written */
    if (change != 0 && fabs(change) < 100 * finest && out->digits == 0)
        change = as_typed(change, size);
    tvseg_write_level(out, change, finest);
}

/* The value whose changes are wanted. */
static bool read_level(const struct differ *differ, size_t column, struct counter *counter,
                       double *level)
{
    struct tvseg_reader *reader = differ->filter->reader;
    if (!tvseg_likely_number(&differ->likelihoods, reader, column, level))
        return false;
    if (differ->request->log && *level <= 0)
        return tvseg_reader_refuse(reader, column,
                                   "is not positive, so --log can't take its logarithm");
    if (differ->request->log)
        *level = log(*level);
    if (!differ->request->counter || isnan(*level))
        return true;
    if (*level < 0)
        return tvseg_reader_refuse(reader, column, "is negative, which a --counter can't be");
    counter->lost += *level < counter->last ? counter->last : 0;
    counter->last = *level;
    *level += counter->lost;
    return true;
}

static bool write_change(const struct differ *differ, size_t column, double before, double now,
                         double scale)
{
    const struct tvseg_differencing *request = differ->request;
    double change = now - before, size = fmax(fabs(now), fabs(before));
    if (isinf(now) || isinf(change) || isinf(change * scale))
        return tvseg_reader_refuse(differ->filter->reader, column,
                                   "is so far from the earlier value that the change is infinite");
    if (request->turn > 0)
        change = tvseg_wrapped(change, request->turn);
    if (request->log || request->turn == 2 * M_PI || scale != 1)
        tvseg_write_number(differ->filter->out, change * scale);
    else
        write_difference(differ->filter->out, change, size);
    return true;
}

static struct series *current_series(struct differ *differ)
{
    size_t index = differ->filter->series, width = differ->filter->chosen.count;
    if (index == differ->count) {
        differ->series =
            tvseg_grow(differ->series, &differ->capacity, ++differ->count, sizeof *differ->series);
        differ->series[index] = (struct series){{.width = differ->remembered},
                                                {.time = NAN, .slowest = NAN, .fastest = NAN},
                                                tvseg_alloc(width, sizeof(struct counter))};
    }
    return &differ->series[index];
}

/* What turns the change since the `earlier` row into one for each --per. */
static double scale_of(struct differ *differ, const struct tvseg_history *history, double seconds,
                       const double *earlier)
{
    struct tvseg_timespan per = differ->request->per;
    if (tvseg_timespan_is_zero(per) || !earlier)
        return 1;
    if (per.seconds == 0)
        return (double)per.rows / (double)(history->count - 1);
    differ->stalled += seconds > earlier[0] ? 0 : 1;
    return seconds > earlier[0] ? per.seconds / (seconds - earlier[0]) : NAN;
}

/* Notices if the time between rows changes, since the differences then change with it and would
 * look like a new regime. */
static void watch_pace(struct differ *differ, struct pace *pace)
{
    if (pace->rows++ % STRETCH != 0)
        return;
    const struct tvseg_filter *filter = differ->filter;
    double now =
        tvseg_stamp_seconds(&differ->stamps, filter->row->cells[filter->columns->time], pace->time);
    double *last = pace->stretches;
    last[pace->rows / STRETCH % 3] = fabs(now - pace->time);
    pace->time = now;
    double usual = fmax(fmin(last[0], last[1]), fmin(fmax(last[0], last[1]), last[2]));
    if (pace->rows < 3 * (size_t)STRETCH || !(usual > 0))
        return;
    pace->slowest = fmax(pace->slowest, usual);
    pace->fastest = fmin(pace->fastest, usual);
    differ->is_uneven = pace->slowest >= UNEVEN * pace->fastest;
}

static bool write_row(struct differ *differ)
{
    struct tvseg_filter *filter = differ->filter;
    const struct tvseg_differencing *request = differ->request;
    struct series *series = current_series(differ);
    double seconds = NAN;
    if ((request->lag.seconds > 0 || request->per.seconds > 0) &&
        !tvseg_reader_seconds(filter->reader, &seconds))
        return false;
    if (differ->watches_pace && !differ->is_uneven)
        watch_pace(differ, &series->pace);
    const double *earlier = NULL;
    double *levels = request->lag.seconds > 0 && isnan(seconds)
                         ? differ->untimed
                         : tvseg_history_add(&series->history, request->lag, seconds, &earlier);
    double scale = scale_of(differ, &series->history, seconds, earlier);
    for (size_t column = 0, i = 0; column < filter->columns->count; column++) {
        if (!filter->is_chosen[column]) {
            if (!tvseg_likely_copy(&differ->likelihoods, filter->reader, column, filter->out))
                return false;
            continue;
        }
        if (!read_level(differ, column, &series->counters[i], &levels[i]) ||
            !write_change(differ, column, earlier ? earlier[1 + i] : NAN, levels[i], scale))
            return false;
        i++;
    }
    size_t fix = filter->chosen.count;
    if (request->track &&
        !tvseg_movement_write(&differ->movement, earlier ? earlier + 1 + fix : NULL, levels + fix,
                              scale, filter->out))
        return false;
    tvseg_filter_end_row(filter);
    return true;
}

/* Warns of a lag column whose source is differenced while it is not.  A fit would take it for the
 * past of the differences. */
static void note_stale_lag(const struct tvseg_filter *filter, struct tvseg_notes *notes)
{
    for (size_t i = 0; i < filter->columns->count; i++) {
        const struct tvseg_column *lag = &filter->columns->at[i];
        if (lag->source != TVSEG_NONE && filter->is_chosen[lag->source] && !filter->is_chosen[i]) {
            tvseg_note(notes,
                       "\"%s\" still lags the values, not their changes; run tvseg-ar-embed after "
                       "tvseg-diff",
                       lag->name);
            return;
        }
    }
}

static bool choose_columns(struct differ *differ, struct tvseg_notes *notes,
                           struct tvseg_error *error)
{
    struct tvseg_filter *filter = differ->filter;
    const struct tvseg_differencing *request = differ->request;
    differ->likelihoods = tvseg_likelihoods_find(filter->columns, request->least_likelihood);
    if (differ->likelihoods.count == 0 && request->least_likelihood > 0)
        tvseg_note(
            notes,
            "--min-likelihood has no effect without columns such as nose_x and nose_likelihood");
    differ->movement = (struct tvseg_movement){
        .reader = filter->reader, .likelihoods = &differ->likelihoods, .notes = notes};
    if (request->track && !tvseg_movement_open(&differ->movement, request->track, error))
        return false;
    return (request->track && !request->columns) ||
           tvseg_filter_choose(filter, request->columns, notes, error);
}

bool tvseg_difference(struct tvseg_filter *filter, const struct tvseg_differencing *request,
                      struct tvseg_notes *notes, struct tvseg_error *error)
{
    struct differ differ = {.filter = filter, .request = request};
    if (!choose_columns(&differ, notes, error)) {
        free(differ.likelihoods.of);
        return false;
    }
    differ.remembered = filter->chosen.count + (request->track ? TVSEG_FIX_NUMBERS : 0);
    differ.untimed = tvseg_alloc(differ.remembered, sizeof(double));
    differ.watches_pace = filter->columns->time != TVSEG_NONE && request->lag.seconds == 0 &&
                          tvseg_timespan_is_zero(request->per) &&
                          !filter->is_chosen[filter->columns->time];
    if (differ.watches_pace)
        differ.stamps = tvseg_reader_stamps(filter->reader);
    note_stale_lag(filter, notes);
    tvseg_reader_copy_header(filter->reader, NULL, filter->out);
    if (request->track)
        tvseg_movement_write_header(filter->out);
    tvseg_filter_end_header(filter);
    while (tvseg_filter_next(filter) && write_row(&differ))
        continue;
    if (differ.is_uneven)
        tvseg_note(notes, "the time between rows changes twofold or more, and the differences will "
                          "show that; for a rate, give --per");
    if (differ.stalled > 0)
        tvseg_note(notes,
                   "--per is NaN in %zu row%s where time stands still, runs back or is missing",
                   differ.stalled, differ.stalled == 1 ? "" : "s");
    for (size_t i = 0; i < differ.count; i++) {
        tvseg_history_free(&differ.series[i].history);
        free(differ.series[i].counters);
    }
    free(differ.series);
    free(differ.untimed);
    free(differ.likelihoods.of);
    return error->status == TVSEG_OK;
}
