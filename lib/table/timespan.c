#include "table/timespan.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "table/date.h"

/* More than any series has, and sums of a few such counts fit a size_t. */
static const double MOST_ROWS = 1e15;

/* Enough rows to average out rounded stamps, and four whole weeks of working days. */
enum { STRIDE = 20, FEWEST_STRIDES = 4 };

/* There is no "m", which is a minute to some and a month to others. */
static const struct {
    const char *name;
    double seconds, parts;
} units[] = {{"us", 1, 1e6},         {"ms", 1, 1e3}, {"s", 1, 1},
             {"min", 60, 1},         {"h", 3600, 1}, {"d", TVSEG_DAY, 1},
             {"w", 7 * TVSEG_DAY, 1}};

void tvseg_write_duration(struct tvseg_writer *out, double seconds)
{
    size_t i = sizeof units / sizeof *units - 1;
    while (units[i].seconds > 1 && fmod(seconds, units[i].seconds) != 0)
        i--;
    tvseg_write_printf(out, "%.10g%s", seconds / units[i].seconds, units[i].name);
}

double tvseg_timespan_seconds(const char *word)
{
    char *end = NULL;
    double number = strtod(word, &end);
    if (end == word || strpbrk(word, "xX"))
        return NAN;
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        double seconds = number * units[i].seconds / units[i].parts;
        if (strcmp(end, units[i].name) == 0 && isfinite(seconds))
            return seconds;
    }
    return NAN;
}

size_t tvseg_timespan_rows(struct tvseg_timespan span, double step)
{
    double rows = span.seconds > 0 && step > 0 ? fmin(round(span.seconds / step), MOST_ROWS) : 0;
    return tvseg_more((size_t)rows, span.rows);
}

/* The median time that `stride` rows take, for each row; 0 if there is none. */
static double median_step(const double *seconds, size_t count, size_t stride)
{
    double *steps = tvseg_alloc(count / stride, sizeof *steps);
    size_t known = 0;
    for (size_t row = stride; row < count; row += stride) {
        double step = fabs(seconds[row] - seconds[row - stride]) / (double)stride;
        if (!isnan(step))
            steps[known++] = step;
    }
    double median = known > 0 ? gsl_stats_median(steps, 1, known) : 0;
    free(steps);
    return median;
}

double tvseg_usual_step(const double *seconds, size_t count)
{
    if (count < 2)
        return NAN;
    /* Where most stamps repeat, only long strides span enough ticks of the clock. */
    size_t repeats = 0;
    for (size_t row = 1; row < count; row++)
        repeats += seconds[row] == seconds[row - 1];
    size_t longest = tvseg_more((count - 1) / FEWEST_STRIDES, 1);
    size_t stride = 2 * repeats >= count - 1 ? longest : tvseg_fewer(longest, STRIDE);
    double step = median_step(seconds, count, stride);
    step = step > 0 ? step : median_step(seconds, count, count - 1);
    return step > 0 ? step : NAN;
}
