/* Taking out a cycle. */
#include <math.h>
#include <stdlib.h>

#include "season/period.h"
#include "season/remove.h"
#include "support/check.h"
#include "support/random.h"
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
    tvseg_season_remove(&(struct tvseg_cycle){.rows = ROWS, .tick = 1, .period = PERIOD},
                        series->y);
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

enum { HOUR = 3600 };

/* Hourly rows, each up to `jitter` hours late, of which a fifth are absent.  A daily sine and a dip
 * at weekends are added to the scene. */
static struct tvseg_cycle draw_days(struct scene_series *series, double *times, double jitter,
                                    double sine, double dip)
{
    for (size_t row = 0, hour = 0; row < ROWS; row++, hour++) {
        while (row > 0 && random_below(5) == 0)
            hour++;
        times[row] = HOUR * ((double)hour + (row > 0 ? jitter * random_uniform() : 0));
        series->y[row] +=
            sine * sin(2 * M_PI * times[row] / TVSEG_DAY) - (hour / 24 % 7 >= 5 ? dip : 0);
    }
    return (struct tvseg_cycle){ROWS, times, HOUR, .unit = 1};
}

static void by_the_clock_the_step_is_found_through_gaps_and_jitter(void)
{
    size_t right = 0;
    for (size_t trial = 0; trial < 40; trial++) {
        double times[ROWS];
        struct scene_series series = scene_draw(&(struct scene){.rows = ROWS, .step = 1});
        struct tvseg_cycle cycle = draw_days(&series, times, (double)(trial % 2), 5, 0);
        tvseg_season_find(&cycle, series.y, true);
        CHECK(cycle.period == TVSEG_DAY);
        tvseg_season_remove(&cycle, series.y);
        struct tvseg_partition found = scene_detect(&series.design, 0);
        right += found.count == 2 && fabs((double)found.ends[0] - ROWS / 2.0) < 2 * PERIOD;
        free(found.ends);
        scene_series_free(&series);
    }
    CHECK(right >= 35);
}

static void weekends_make_the_period_a_week(void)
{
    double times[ROWS];
    struct scene_series series = scene_draw(&(struct scene){.rows = ROWS});
    struct tvseg_cycle cycle = draw_days(&series, times, 0, 5, 6);
    tvseg_season_find(&cycle, series.y, true);
    CHECK(cycle.period == 7 * TVSEG_DAY);
    scene_series_free(&series);
}

static void noise_steps_and_slopes_have_no_season(void)
{
    static const struct scene scenes[] = {{.rows = ROWS},
                                          {.rows = ROWS, .step = 10},
                                          {.rows = ROWS, .rise = 100},
                                          {.rows = ROWS, .noise = SCENE_SPIKY}};
    size_t found = 0;
    for (size_t trial = 0; trial < 200; trial++) {
        struct scene_series series = scene_draw(&scenes[trial % 4]);
        for (size_t row = 1; trial % 8 == 0 && row < ROWS; row++)
            series.y[row] += series.y[row - 1];
        struct tvseg_cycle cycle = {.rows = ROWS, .tick = 1};
        tvseg_season_find(&cycle, series.y, false);
        found += cycle.period > 0;
        scene_series_free(&series);
    }
    CHECK(found <= 4);
}

/* A wave that changes its shape halfway has a period, but a fixed profile is not its account. */
static void a_wave_that_changes_shape_is_left_alone(void)
{
    struct scene_series series = scene_draw(&(struct scene){.rows = ROWS});
    for (size_t row = 0; row < ROWS; row++) {
        double phase = 2 * M_PI * (double)row / PERIOD;
        series.y[row] += 10 * sin(phase) + (row < ROWS / 2 ? 3 * sin(3 * phase) : 0);
    }
    struct tvseg_cycle cycle = {.rows = ROWS, .tick = 1};
    tvseg_season_find(&cycle, series.y, false);
    CHECK(cycle.period == PERIOD);
    tvseg_season_find(&cycle, series.y, true);
    CHECK(cycle.period == 0);
    scene_series_free(&series);
}

int main(void)
{
    RUN(steps_trends_spikes_and_gaps_do_not_bias_the_profile);
    RUN(a_step_of_one_sd_under_the_cycle_is_one_change);
    RUN(by_the_clock_the_step_is_found_through_gaps_and_jitter);
    RUN(weekends_make_the_period_a_week);
    RUN(noise_steps_and_slopes_have_no_season);
    RUN(a_wave_that_changes_shape_is_left_alone);
    return check_done();
}
