#include "fit/spacing.h"

#include <math.h>

#include "base/size.h"
#include "table/times.h"

/* A row may be this far from where even spacing would put it, as a share of the whole time.  A rate
 * that doubles halfway passes it, and so does a pause of a fifth; weekends and jitter don't. */
static const double MOST_DISPLACEMENT = 0.1;

/* This many rows measure that share to within a few hundredths.  A shorter series can look uneven
 * by chance. */
enum { JUDGED_ROWS = 32 };

/* What in this fit takes the rows as evenly spaced, or NULL.  A level is the same however they are
 * spaced. */
static const char *what_counts_rows(const struct tvseg_sample *sample,
                                    const struct tvseg_form *form)
{
    const struct tvseg_request *request = sample->request;
    const struct tvseg_terms *terms = sample->terms;
    if (request->trend || request->problem.order > 0 || form->trend)
        return "slopes";
    for (size_t i = 0; i < terms->regressor_columns.count; i++)
        if (terms->frame->columns->at[terms->regressor_columns.at[i]].role == TVSEG_ROLE_LAG)
            return "lags";
    if (request->problem.tie_count > 0)
        return "ties";
    return request->min_length.seconds > 0 ? "durations" : NULL;
}

/* Times of day without a date are passed over, since a sample of rows can't show how many days lie
 * between them.  Times that run newest first can be even too. */
static bool is_uneven(const struct tvseg_frame *frame, const struct tvseg_series *series)
{
    struct tvseg_cell cells[JUDGED_ROWS];
    size_t rows[JUDGED_ROWS];
    for (size_t i = 0; i < JUDGED_ROWS; i++) {
        rows[i] = i * (series->rows - 1) / (JUDGED_ROWS - 1);
        cells[i] = tvseg_series_time(series, rows[i]);
    }
    struct tvseg_stamps stamps = tvseg_stamps_find(
        cells, JUDGED_ROWS, tvseg_cell_of(frame->columns->at[frame->columns->time].name),
        &series->times->notation);
    double first = tvseg_stamp_seconds(&stamps, cells[0], NAN);
    double whole = tvseg_stamp_seconds(&stamps, cells[JUDGED_ROWS - 1], NAN) - first;
    for (size_t i = 1; stamps.period == 0 && i < JUDGED_ROWS; i++) {
        double share = (tvseg_stamp_seconds(&stamps, cells[i], NAN) - first) / whole;
        if (fabs(share - (double)rows[i] / (double)(series->rows - 1)) > MOST_DISPLACEMENT)
            return true;
    }
    return false;
}

void tvseg_note_uneven_time(const struct tvseg_sample *sample, const struct tvseg_form *form,
                            struct tvseg_notes *notes)
{
    const struct tvseg_series *series = sample->series;
    const struct tvseg_frame *frame = sample->terms->frame;
    const char *what = what_counts_rows(sample, form);
    if (what && series->times && frame->rate == 0 && series->rows >= JUDGED_ROWS &&
        series->times->first_backward == 0 && is_uneven(frame, series))
        tvseg_note(notes,
                   "the rows are far from evenly spaced in time, but %s go by rows; see "
                   "tvseg-resample",
                   what);
}
