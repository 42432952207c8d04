/* Backfitting.  A first profile comes from what a moving average of one period leaves, by medians,
 * since a step spoils only the cycle that holds it.  Then segments are fitted to the series less
 * the profile, and the profile to the series less the segments, in turn. */
#include "select/season.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "select/detect.h"
#include "select/lines.h"

/* Of means, which are less noisy.  By then the segments hardly move. */
enum { ROUNDS = 2 };

/* Residuals are clipped at so many usual standard deviations, so that a burst has no more say. */
static const double REACH = 3;

/* One column, less the profile so far. */
struct cycle {
    size_t rows, period;
    double *y;
    double *residuals; /* rows: what the slow part of `y` leaves */
    double *profile;   /* period: the latest correction */
    double *phase;     /* room for the residuals of one phase */
};

/* Sets the residuals to what a centred mean of one period leaves, and at the ends to NaN. */
static void subtract_moving_average(const struct cycle *cycle)
{
    const double *y = cycle->y;
    double sum = 0, count = 0;
    for (size_t row = 0; row < cycle->rows; row++) {
        double leaving = row >= cycle->period ? y[row - cycle->period] : NAN;
        sum += (isnan(y[row]) ? 0 : y[row]) - (isnan(leaving) ? 0 : leaving);
        count += (isnan(y[row]) ? 0 : 1) - (isnan(leaving) ? 0 : 1);
        cycle->residuals[row] = NAN;
        size_t middle = row - cycle->period / 2;
        if (row + 1 >= cycle->period && count > 0)
            cycle->residuals[middle] = y[middle] - sum / count;
    }
}

/* Sets the residuals to what the default's segments leave.  A segment of two
 * periods always gets a slope: a trend too faint to report would still tilt the profile. */
static void subtract_segments(const struct cycle *cycle, size_t min_length)
{
    const double no_floor = 0;
    struct tvseg_design design = {
        .rows = cycle->rows, .responses = 1, .y = cycle->y, .variance_floor = &no_floor};
    struct tvseg_signal signal;
    tvseg_lines_open(&signal, &design,
                     &(struct tvseg_lines_request){TVSEG_IF_IT_PAYS, TVSEG_IF_IT_PAYS,
                                                   .min_length = min_length});
    struct tvseg_hypothesis best = tvseg_detect(&signal);
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(&signal);
    struct tvseg_noise *noise = best.noise;
    double slope_price = noise->slope_price;
    double reach = REACH * sqrt(noise->variance / (1 - noise->serial * noise->serial));
    for (size_t k = 0, row = 0; k < best.partition.count; k++) {
        size_t end = best.partition.ends[k];
        noise->slope_price = end - row >= 2 * cycle->period ? 0 : slope_price;
        tvseg_segment_fit(&best, row, end, &fit);
        tvseg_residuals(&signal, &fit, 0, row, end - row, TVSEG_FILTERED, cycle->residuals + row);
        for (; row < end; row++)
            if (fabs(cycle->residuals[row]) > reach)
                cycle->residuals[row] = copysign(reach, cycle->residuals[row]);
    }
    tvseg_segment_fit_free(&fit);
    tvseg_hypothesis_free(&best);
    tvseg_signal_close(&signal);
}

/* Takes each phase's typical residual out of the series, less the mean of those. */
static void correct_profile(const struct cycle *cycle, bool by_median)
{
    double sum = 0, seen = 0;
    for (size_t phase = 0; phase < cycle->period; phase++) {
        size_t count = 0;
        for (size_t row = phase; row < cycle->rows; row += cycle->period)
            if (!isnan(cycle->residuals[row]))
                cycle->phase[count++] = cycle->residuals[row];
        if (count == 0)
            continue;
        cycle->profile[phase] = by_median ? gsl_stats_median(cycle->phase, 1, count)
                                          : gsl_stats_mean(cycle->phase, 1, count);
        sum += cycle->profile[phase];
        seen++;
    }
    for (size_t row = 0; seen > 0 && row < cycle->rows; row++)
        cycle->y[row] -= cycle->profile[row % cycle->period] - sum / seen;
}

/* The work is done in units of the range, where no square overflows. */
static void remove_from_column(const struct cycle *cycle, double *y, size_t stride)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t row = 0; row < cycle->rows; row++) {
        low = tvseg_min(y[row * stride], low);
        high = tvseg_max(y[row * stride], high);
    }
    double range = high - low;
    if (!isnormal(range))
        return;
    for (size_t row = 0; row < cycle->rows; row++)
        cycle->y[row] = (y[row * stride] - low) / range;
    subtract_moving_average(cycle);
    correct_profile(cycle, true);
    /* Segments of a period or less would take up what is still wrong with the profile. */
    subtract_segments(cycle, tvseg_more(3 * cycle->period / 2, TVSEG_SHORTEST_SEGMENT));
    correct_profile(cycle, true);
    for (int round = 0; round < ROUNDS; round++) {
        subtract_segments(cycle, TVSEG_SHORTEST_SEGMENT);
        correct_profile(cycle, false);
    }
    for (size_t row = 0; row < cycle->rows; row++)
        y[row * stride] = low + range * cycle->y[row];
}

bool tvseg_season_remove(double *y, size_t rows, size_t responses, size_t period,
                         struct tvseg_error *error)
{
    if (period > rows / 2)
        return TVSEG_FAIL(error, "a season of %zu rows needs two periods, but there are %zu rows",
                          period, rows);
    struct tvseg_pool pool = {0};
    struct cycle cycle = {.rows = rows,
                          .period = period,
                          .y = tvseg_pool_doubles(&pool, rows),
                          .residuals = tvseg_pool_doubles(&pool, rows),
                          .profile = tvseg_pool_doubles(&pool, period),
                          .phase = tvseg_pool_doubles(&pool, rows / period + 1)};
    for (size_t column = 0; column < responses; column++)
        remove_from_column(&cycle, y + column, responses);
    tvseg_pool_free(&pool);
    return true;
}
