/* Taking out a cycle. */
#include <math.h>
#include <stdlib.h>

#include "select/season.h"
#include "support/check.h"
#include "support/scene.h"

enum { PERIOD = 24, ROWS = 20 * PERIOD + 7 };

/* Adds a cycle of 5σ and takes it out again; returns the rms of the error that this leaves. */
static double round_trip(struct scene_series *series)
{
    double before[ROWS], squares = 0;
    for (size_t row = 0; row < ROWS; row++) {
        before[row] = series->y[row];
        series->y[row] += 5 * sin(2 * M_PI * (double)row / PERIOD);
    }
    struct tvseg_error error;
    CHECK(tvseg_season_remove(series->y, ROWS, 1, PERIOD, &error));
    for (size_t row = 0; row < ROWS; row++)
        squares += isnan(before[row]) ? 0 : pow(series->y[row] - before[row], 2);
    return sqrt(squares / ROWS);
}

/* A phase's mean has a standard error of 0.22.  Plain means would be out by 14 on the ramp. */
static void steps_trends_spikes_and_gaps_do_not_bias_the_profile(void)
{
    static const struct scene scenes[] = {{.rows = ROWS, .step = 1000},
                                          {.rows = ROWS, .rise = 1000},
                                          {.rows = ROWS, .noise = SCENE_SPIKY},
                                          {.rows = ROWS, .missing = 0.1, .step = 100}};
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++) {
        struct scene_series series = scene_draw(&scenes[i]);
        CHECK_NEAR(round_trip(&series), 0, 0.4);
        scene_series_free(&series);
    }
}

static void a_step_of_one_sd_under_the_cycle_is_one_change(void)
{
    size_t right = 0;
    for (size_t trial = 0; trial < 100; trial++) {
        struct scene_series series = scene_draw(&(struct scene){.rows = ROWS, .step = 1});
        round_trip(&series);
        struct tvseg_partition found = scene_detect(&series.design, 0);
        right += found.count == 2 && fabs((double)found.ends[0] - ROWS / 2.0) < 2 * PERIOD;
        free(found.ends);
        scene_series_free(&series);
    }
    CHECK(right >= 90);
}

static void one_period_is_too_few(void)
{
    struct tvseg_error error;
    CHECK(!tvseg_season_remove((double[]){1, 2, 3, 1, 2}, 5, 1, 3, &error));
}

int main(void)
{
    RUN(steps_trends_spikes_and_gaps_do_not_bias_the_profile);
    RUN(a_step_of_one_sd_under_the_cycle_is_one_change);
    RUN(one_period_is_too_few);
    return check_done();
}
