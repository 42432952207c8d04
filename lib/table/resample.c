#include "table/resample.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "table/filter.h"
#include "table/grid.h"

/* More empty steps than this in a row are a wrong stamp, or a wrong --every, and not a gap. */
enum { LONGEST_GAP = 10000000 };

/* A series' open step. */
struct step {
    struct tvseg_time_grid grid;
    int64_t number;
    size_t rows;                 /* in it; 0 before the series' first row and after its last */
    double zone;                 /* of the first of them */
    struct tvseg_tally *tallies; /* for each column; a key, or a first time, is kept as its cell */
};

struct resampler {
    const struct tvseg_resampling *request;
    struct tvseg_filter filter;
    struct tvseg_notes *notes;
    struct tvseg_error *error;
    bool has_grid;    /* the steps are of time, and the time column gives it or there is none */
    bool counts_rows; /* into a column of its own */
    double rate;
    struct step *steps; /* by series */
    size_t count, capacity, ended;
    size_t rows, untimed, late;
};

static bool is_carried(const struct resampler *resampler, size_t column)
{
    enum tvseg_role role = resampler->filter.columns->at[column].role;
    return role == TVSEG_ROLE_KEY || role == TVSEG_ROLE_TIME;
}

static bool adds_time(const struct resampler *resampler)
{
    return resampler->has_grid && resampler->filter.columns->time == TVSEG_NONE;
}

static bool write_header(const struct resampler *resampler)
{
    const struct tvseg_filter *filter = &resampler->filter;
    if (adds_time(resampler))
        tvseg_write_text(filter->out, "time_s");
    for (size_t i = 0; i < filter->columns->count; i++) {
        const char *name = filter->columns->at[i].name;
        if (i == filter->columns->time && filter->is_chosen[i])
            return TVSEG_MISUSE(resampler->error, "-c: column \"%s\" is the time", name);
        if (filter->is_chosen[i] || is_carried(resampler, i))
            tvseg_write_text(filter->out, name);
    }
    if (resampler->counts_rows)
        tvseg_write_text(filter->out, "count");
    tvseg_filter_end_header(filter);
    return true;
}

/* Writes a series' open step, and opens the next. */
static void write_step(struct resampler *resampler, size_t series)
{
    struct tvseg_filter *filter = &resampler->filter;
    struct step *step = &resampler->steps[series];
    if (adds_time(resampler))
        tvseg_time_grid_write(&step->grid, step->number, step->zone, filter->out);
    for (size_t i = 0; i < filter->columns->count; i++) {
        if (filter->is_chosen[i])
            tvseg_tally_write(&step->tallies[i], resampler->request->take, filter->out);
        else if (i == filter->columns->time && resampler->has_grid)
            tvseg_time_grid_write(&step->grid, step->number, step->zone, filter->out);
        else if (is_carried(resampler, i))
            tvseg_write_cells(filter->out, &step->tallies[i].cell);
    }
    if (resampler->counts_rows)
        tvseg_write_count(filter->out, step->rows);
    filter->series = series;
    tvseg_filter_end_row(filter);
    step->number++;
    step->rows = 0;
}

/* Of all the series so far, when their file ends. */
static void write_last_steps(struct resampler *resampler)
{
    for (; resampler->ended < resampler->count; resampler->ended++)
        if (resampler->steps[resampler->ended].rows > 0)
            write_step(resampler, resampler->ended);
}

static void keep_carried(const struct resampler *resampler, struct step *step)
{
    for (size_t i = 0; i < resampler->filter.columns->count; i++) {
        if (is_carried(resampler, i)) {
            tvseg_writer_clear(&step->tallies[i].cell);
            tvseg_reader_copy_cell(resampler->filter.reader, i, &step->tallies[i].cell);
        }
    }
}

static bool add_row(struct resampler *resampler, struct step *step)
{
    const struct tvseg_filter *filter = &resampler->filter;
    step->rows++;
    for (size_t i = 0; i < filter->chosen.count; i++)
        if (!tvseg_tally_add(&step->tallies[filter->chosen.at[i]], resampler->request->take,
                             filter->reader, filter->chosen.at[i]))
            return false;
    return true;
}

static bool refuse_time(const struct resampler *resampler, const char *cause)
{
    size_t time = resampler->filter.columns->time;
    return time == TVSEG_NONE ? TVSEG_MISUSE(resampler->error, "--every is too short for --rate")
                              : tvseg_reader_refuse(resampler->filter.reader, time, cause);
}

static void begin_grid(const struct resampler *resampler, struct step *step, double zone)
{
    struct tvseg_stamps stamps = {0};
    if (!adds_time(resampler))
        stamps = *tvseg_reader_seconds_stamps(resampler->filter.reader);
    step->grid = tvseg_time_grid_of(&stamps, resampler->request->every.seconds, zone);
    keep_carried(resampler, step);
}

static bool add_by_time(struct resampler *resampler, const struct tvseg_row *row)
{
    struct step *step = &resampler->steps[row->series];
    double seconds = 0;
    if (!tvseg_reader_seconds(resampler->filter.reader, &seconds))
        return false;
    if (isnan(seconds)) {
        resampler->untimed++;
        return true;
    }
    double zone = tvseg_reader_zone(resampler->filter.reader);
    if (step->rows == 0)
        begin_grid(resampler, step, zone);
    int64_t number = 0;
    if (!tvseg_time_grid_step(&step->grid, seconds, zone, &number))
        return refuse_time(resampler, "is too large a time for such short steps");
    step->number = step->rows == 0 ? number : step->number;
    if (number < step->number) {
        if (resampler->late++ == 0)
            tvseg_note(resampler->notes,
                       "%s:%zu: time runs back into a step that is written, so the row is left "
                       "out; sort the rows, or split them with --by",
                       row->file, row->line);
        return true;
    }
    if (number - step->number > LONGEST_GAP)
        return refuse_time(resampler, "is over ten million steps after the row before");
    while (step->number < number && !resampler->filter.out->failure)
        write_step(resampler, row->series);
    step->zone = step->rows == 0 ? zone : step->zone;
    return add_row(resampler, step);
}

static bool add_by_rows(struct resampler *resampler, size_t series)
{
    struct step *step = &resampler->steps[series];
    if (step->rows == 0)
        keep_carried(resampler, step);
    if (!add_row(resampler, step))
        return false;
    if (step->rows == tvseg_timespan_rows(resampler->request->every, 1 / resampler->rate))
        write_step(resampler, series);
    return true;
}

static bool read_rows(struct resampler *resampler)
{
    const struct tvseg_filter *filter = &resampler->filter;
    const char *file = NULL;
    for (const struct tvseg_row *row;
         !filter->out->failure && (row = tvseg_reader_next(filter->reader)); file = row->file) {
        if (row->file != file)
            write_last_steps(resampler);
        if (row->series == resampler->count) {
            resampler->steps = tvseg_grow(resampler->steps, &resampler->capacity,
                                          ++resampler->count, sizeof *resampler->steps);
            resampler->steps[row->series] = (struct step){
                .tallies = tvseg_alloc(filter->columns->count, sizeof(struct tvseg_tally))};
        }
        resampler->rows++;
        if (!(resampler->has_grid ? add_by_time(resampler, row)
                                  : add_by_rows(resampler, row->series)))
            return false;
    }
    return resampler->error->status == TVSEG_OK;
}

/* A table that has its newest row first would come out as that row alone. */
static bool account_for_rows(const struct resampler *resampler)
{
    const char *file = resampler->filter.columns->file;
    size_t lost = resampler->late + resampler->untimed;
    if (2 * lost > resampler->rows)
        return TVSEG_FAIL(resampler->error, "%s: %zu of %zu rows are out of order or have no time",
                          file, lost, resampler->rows);
    if (resampler->late > 1)
        tvseg_note(resampler->notes, "%zu rows came too late, and were left out", resampler->late);
    if (resampler->untimed > 0)
        tvseg_note(resampler->notes, "%zu %s left out for want of a time", resampler->untimed,
                   resampler->untimed == 1 ? "row was" : "rows were");
    return true;
}

bool tvseg_resample(struct tvseg_input input, const struct tvseg_resampling *request,
                    struct tvseg_writer *out, struct tvseg_notes *notes, struct tvseg_error *error)
{
    struct resampler resampler = {.request = request,
                                  .notes = notes,
                                  .error = error,
                                  .counts_rows = request->take == TVSEG_TAKE_COUNT &&
                                                 !request->columns && !input.each_column,
                                  .rate = input.rate > 0 ? input.rate : NAN};
    struct tvseg_filter *filter = &resampler.filter;
    bool done =
        tvseg_filter_open_bare(filter, input, out, notes, error) &&
        (resampler.counts_rows || tvseg_filter_choose(filter, request->columns, notes, error));
    if (done) {
        resampler.has_grid =
            request->every.seconds > 0 && (input.rate == 0 || filter->columns->time == TVSEG_NONE);
        done = write_header(&resampler) && read_rows(&resampler) && account_for_rows(&resampler);
    }
    if (done)
        write_last_steps(&resampler);
    for (size_t series = 0; series < resampler.count; series++) {
        for (size_t i = 0; i < filter->columns->count; i++)
            tvseg_tally_free(&resampler.steps[series].tallies[i]);
        free(resampler.steps[series].tallies);
    }
    free(resampler.steps);
    tvseg_filter_close(filter);
    return done;
}
