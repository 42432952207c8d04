/* Backfitting.  A first profile comes from what a moving average of one period leaves, where a step
 * spoils only the period that holds it.  Then segments are fitted to the series less the profile,
 * and the profile to the series less the segments, in turn. */
#include "season/remove.h"

#include <math.h>

#include "numeric/order.h"
#include "season/profile.h"
#include "select/detect.h"
#include "select/lines.h"

/* Rounds that allow segments of any length.  After these the changes hardly move. */
enum { ROUNDS = 2 };

struct backfit {
    size_t rows, period; /* the period is in rows */
    double *y;           /* less the profile so far */
    double *residuals;   /* what the moving average or the segments leave of y */
    struct tvseg_profile profile;
};

/* Sets the residuals to what the default's segments leave.  A segment of two periods or more always
 * gets a slope: a trend too faint to report would still tilt the profile. */
static void subtract_segments(const struct backfit *backfit, size_t min_length)
{
    const double no_floor = 0;
    struct tvseg_design design = {
        .rows = backfit->rows, .responses = 1, .y = backfit->y, .variance_floor = &no_floor};
    struct tvseg_signal signal;
    tvseg_lines_open(&signal, &design,
                     &(struct tvseg_lines_request){TVSEG_IF_IT_PAYS, TVSEG_IF_IT_PAYS,
                                                   .min_length = min_length});
    struct tvseg_hypothesis best = tvseg_detect(&signal);
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(&signal);
    struct tvseg_noise *noise = best.noise;
    double slope_price = noise->slope_price;
    for (size_t k = 0, row = 0; k < best.partition.count; k++) {
        size_t end = best.partition.ends[k];
        noise->slope_price = end - row >= 2 * backfit->period ? 0 : slope_price;
        tvseg_segment_fit(&best, row, end, &fit);
        tvseg_residuals(&signal, &fit, 0, row, end - row, TVSEG_FILTERED, backfit->residuals + row);
        row = end;
    }
    tvseg_segment_fit_free(&fit);
    tvseg_hypothesis_free(&best);
    tvseg_signal_close(&signal);
}

static void refit_profile(struct backfit *backfit)
{
    for (size_t row = 0; row < backfit->rows; row++) {
        backfit->residuals[row] += tvseg_profile_at(&backfit->profile, row);
        backfit->y[row] += tvseg_profile_at(&backfit->profile, row);
    }
    tvseg_profile_fit(&backfit->profile, backfit->residuals);
    for (size_t row = 0; row < backfit->rows; row++)
        backfit->y[row] -= tvseg_profile_at(&backfit->profile, row);
}

/* The work is done in units of the range, where no square overflows. */
void tvseg_season_remove(const struct tvseg_cycle *cycle, double *y)
{
    double low = INFINITY, high = -INFINITY;
    for (size_t row = 0; row < cycle->rows; row++) {
        low = tvseg_min(y[row], low);
        high = tvseg_max(y[row], high);
    }
    double range = high - low;
    if (!isnormal(range))
        return;
    struct backfit backfit = {.rows = cycle->rows, .period = tvseg_cycle_rows(cycle), .y = y};
    tvseg_profile_open(&backfit.profile, cycle);
    backfit.residuals = tvseg_pool_doubles(&backfit.profile.pool, cycle->rows);
    for (size_t row = 0; row < cycle->rows; row++)
        y[row] = (y[row] - low) / range;
    tvseg_cycle_deviations(cycle, y, backfit.residuals);
    refit_profile(&backfit);
    /* Segments of a period or less would take up what is still wrong with the profile. */
    subtract_segments(&backfit, tvseg_more(3 * backfit.period / 2, TVSEG_SHORTEST_SEGMENT));
    refit_profile(&backfit);
    for (int round = 0; round < ROUNDS; round++) {
        subtract_segments(&backfit, TVSEG_SHORTEST_SEGMENT);
        refit_profile(&backfit);
    }
    for (size_t row = 0; row < cycle->rows; row++)
        y[row] = low + range * y[row];
    tvseg_pool_free(&backfit.profile.pool);
}
