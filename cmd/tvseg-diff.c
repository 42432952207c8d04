/* Replaces columns by their changes from row to row. */
#include <float.h>
#include <math.h>

#include "cli/tool.h"
#include "table/filter.h"

enum wrap { NO_WRAP = -1, RADIANS, DEGREES };

struct settings {
    const char *columns;
    size_t lag;
    int wrap;
    bool log;
};

/* Into [−turn/2, turn/2). */
static double wrapped(double change, double turn)
{
    change = remainder(change, turn);
    return change == turn / 2 ? -change : change;
}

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

static bool write_change(struct tvseg_filter *filter, const struct settings *settings,
                         size_t column, double *past)
{

    struct tvseg_reader *reader = filter->reader;
    double now = 0;
    if (!tvseg_reader_number(reader, column, &now))
        return false;
    if (settings->log && now <= 0)
        return tvseg_reader_refuse(reader, column,
                                   "is not positive, so --log can't take its logarithm");
    if (settings->log)
        now = log(now);
    double before = tvseg_filter_has_past(filter, settings->lag) ? *past : NAN;
    double change = now - before;
    *past = now;
    if (isinf(change))
        return tvseg_reader_refuse(reader, column,
                                   "is so far from the earlier value that the change is infinite");
    if (settings->wrap != NO_WRAP)
        change = wrapped(change, settings->wrap == DEGREES ? 360 : 2 * M_PI);
    if (settings->log || settings->wrap == RADIANS)
        tvseg_write_number(filter->out, change);
    else
        write_difference(filter->out, change, fmax(fabs(now), fabs(before)));
    return true;
}

static bool write_row(struct tvseg_filter *filter, const struct settings *settings)
{
    /* The row `lag` back has the slot that this one takes. */
    double *past = tvseg_filter_slot(filter, 0);
    for (size_t column = 0; column < filter->columns->count; column++) {
        if (!filter->is_chosen[column])
            tvseg_reader_copy_cell(filter->reader, column, filter->out);
        else if (!write_change(filter, settings, column, past++))
            return false;
    }
    tvseg_filter_end_row(filter);
    return true;
}

/* Such a lag would be fitted as if it were the change's own past. */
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

static bool run(struct tvseg_job *job, void *context)
{
    const struct settings *settings = context;
    if (settings->log && settings->wrap != NO_WRAP)
        return TVSEG_MISUSE(&job->error, "--log and --wrap exclude each other");
    struct tvseg_filter filter;
    if (tvseg_filter_open(&filter, job->input, settings->columns, job->out, &job->notes,
                          &job->error)) {
        note_stale_lag(&filter, &job->notes);
        tvseg_filter_remember(&filter, settings->lag, sizeof(double));
        tvseg_reader_copy_header(filter.reader, NULL, job->out);
        tvseg_filter_end_header(&filter);
        while (tvseg_filter_next(&filter) && write_row(&filter, settings))
            continue;
    }
    tvseg_filter_close(&filter);
    return job->error.status == TVSEG_OK;
}

int main(int argc, char **argv)
{
    static const char *const ANGLES[] = {[RADIANS] = "rad", [DEGREES] = "deg", NULL};
    struct settings settings = {.lag = 1, .wrap = NO_WRAP};
    const struct tvseg_option options[] = {
        {'c', "columns", "COLS", "columns to difference (default: the measured ones)",
         .text = &settings.columns},
        {0, "lag", "N", "take the change since N rows before (default: 1)", .count = &settings.lag,
         .least = 1, .most = TVSEG_LONGEST_LAG},
        {0, "log", NULL, "write log ratios", .flag = &settings.log},
        {0, "wrap", "UNIT", "angles: take the shorter way round", .choice = &settings.wrap,
         .choices = ANGLES},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-diff",
        .operands = "[file ...]",
        .summary = "Replace columns by their changes from row to row.",
        .example = "tvseg-diff -c angle --wrap rad track.tsv | tvseg-fit -y angle",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
