/* The stream detector: its scores against their definition, and its alarms in known noise. */
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/check.h"
#include "support/random.h"
#include "watch/cycle.h"
#include "watch/trail.h"
#include "watch/watcher.h"

enum { ROWS = 2000, CHANGE = 1000, TRIALS = 60, MOST_ALARMS = 16 };

static struct tvseg_rank_table table;

struct alarms {
    size_t count;
    size_t rows[MOST_ALARMS], raised[MOST_ALARMS];
    struct tvseg_alarm at[MOST_ALARMS];
};

static struct alarms watch(const double *y, size_t rows, double false_alarms)
{
    struct tvseg_watcher watcher = {0};
    struct tvseg_vigilance vigilance = {&table, tvseg_threshold_for(false_alarms), true};
    struct alarms alarms = {0};
    struct tvseg_alarm alarm;
    for (size_t t = 0; t < rows; t++) {
        if (!tvseg_watcher_add(&watcher, &vigilance, y[t], &alarm) || alarms.count++ >= MOST_ALARMS)
            continue;
        alarms.rows[alarms.count - 1] = t + 1 - alarm.place.ago;
        alarms.raised[alarms.count - 1] = t;
        alarms.at[alarms.count - 1] = alarm;
    }
    return alarms;
}

static void draw(double *y, double serial, double shift, double widening)
{
    double noise = 0;
    for (size_t t = 0; t < ROWS; t++) {
        noise = serial * noise + random_normal();
        y[t] = t < CHANGE ? noise : shift + widening * noise;
    }
}

static void scores_are_mean_normal_quantiles(void)
{
    const double earlier[] = {1, 2, 2, 2, 5, 6, 7};
    const int points = 20000;
    const struct {
        double value, from, to; /* in eighths */
    } cases[] = {{0, 0, 1}, {2, 1, 5}, {5.5, 5, 6}, {7, 6, 8}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double scores[TVSEG_ASPECTS], level = 0, spread = 0;
        tvseg_rank_scores(&table, earlier, 7, cases[i].value, scores);
        for (int k = 0; k < points; k++) {
            double p = (cases[i].from + (cases[i].to - cases[i].from) * (k + 0.5) / points) / 8;
            level += gsl_cdf_ugaussian_Pinv(p) / points;
            spread += gsl_cdf_ugaussian_Pinv(fabs(2 * p - 1)) / points;
        }
        CHECK_NEAR(scores[TVSEG_OF_LEVEL], level, 1e-3);
        CHECK_NEAR(scores[TVSEG_OF_SPREAD], spread, 1e-3);
    }
}

/* 100 alarms are allowed in each noise, and twice that would be 10 standard deviations off. */
static void false_alarms_keep_to_their_rate_in_any_noise(void)
{
    for (int noise = 0; noise < 6; noise++) {
        size_t alarms = 0;
        for (int trial = 0; trial < 50; trial++) {
            double y[ROWS];
            draw(y, noise == 1 ? 0.5 : noise == 2 ? 1 : 0, 0, 1);
            for (size_t t = 0; noise > 2 && t < ROWS; t++)
                y[t] = noise == 3   ? gsl_ran_cauchy(random_source(), 1)
                       : noise == 4 ? y[t] + (random_uniform() < 0.2 ? 50 : 0)
                                    : (y[t] > 1) * y[t];
            alarms += watch(y, ROWS, 1000).count;
        }
        CHECK(alarms < 200);
    }
}

static void a_step_is_found_soon_and_placed(void)
{
    const double shifts[] = {1, -3};
    const size_t delays[] = {34, 6};
    for (size_t i = 0; i < 2; i++) {
        size_t soon = 0, covered = 0, alone = 0;
        for (int trial = 0; trial < TRIALS; trial++) {
            double y[ROWS];
            draw(y, 0, shifts[i], 1);
            struct alarms alarms = watch(y, ROWS, 1e5);
            size_t ago = alarms.raised[0] + 1 - CHANGE;
            alone += alarms.count == 1 && alarms.at[0].aspect == TVSEG_OF_LEVEL;
            soon += ago <= delays[i];
            covered += alarms.at[0].place.latest <= ago && ago <= alarms.at[0].place.earliest;
        }
        CHECK(alone > TRIALS * 8 / 10);
        CHECK(soon > TRIALS * 6 / 10);
        CHECK(covered > TRIALS * 3 / 4);
    }
}

static void a_change_of_spread_is_told_as_one(void)
{
    size_t told = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double y[ROWS];
        bool widens = trial % 2;
        draw(y, 0, 0, widens ? 3 : 0.3);
        struct alarms alarms = watch(y, ROWS, 1e5);
        const struct tvseg_alarm *alarm = &alarms.at[0];
        told += alarm->aspect == TVSEG_OF_SPREAD && alarms.raised[0] - CHANGE < 60 &&
                (alarm->after.spread > alarm->before.spread) == widens;
    }
    CHECK(told > TRIALS * 3 / 4);
}

static void a_walk_may_leap_and_leap_back(void)
{
    double y[ROWS];
    draw(y, 1, 0, 1);
    for (size_t t = CHANGE; t < CHANGE + 7; t++)
        y[t] += 40;
    struct alarms alarms = watch(y, ROWS, 1e5);
    CHECK(alarms.count == 2 && alarms.rows[0] == CHANGE && alarms.rows[1] == CHANGE + 7);
}

static void spikes_and_units_change_nothing(void)
{
    double y[ROWS];
    draw(y, 0, 8, 1);
    for (size_t t = 37; t < ROWS; t += 100)
        y[t] = y[t + t % 200 / 100] = 1e6;
    for (int power = -300; power <= 300; power += 150) {
        double scaled[ROWS];
        for (size_t t = 0; t < ROWS; t++)
            scaled[t] = y[t] * pow(10, power);
        struct alarms alarms = watch(scaled, ROWS, 1e5);
        CHECK(alarms.count == 1);
        /* Near the largest double, the place can be one row out. */
        CHECK_NEAR((double)alarms.rows[0], CHANGE, power == 300 ? 1 : 0);
        CHECK_NEAR(alarms.at[0].after.level / pow(10, power), 8, 2);
    }
}

static void a_cycle_keeps_no_echo_of_an_outage_or_a_trend(void)
{
    const size_t period = 24;
    for (int sloped = 0; sloped < 2; sloped++) {
        struct tvseg_cycle *cycle = tvseg_cycle_create(period);
        double worst = 0;
        for (size_t t = 0; t < 20 * period; t++) {
            double level = 100 + 0.1 * sloped * (double)t - (t >= 100 && t < 108 ? 50 : 0);
            double turns = (double)t / (double)period;
            double left = tvseg_cycle_adjust(cycle, turns, level + 5 * sin(2 * M_PI * turns));
            if (t < period)
                CHECK(isnan(left));
            if (t >= (sloped ? 14 * period : period))
                worst = fmax(worst, fabs(left - level));
        }
        CHECK(worst < 0.2);
        free(cycle);
    }
}

static void a_trail_holds_the_last_rows_and_texts(void)
{
    struct tvseg_trail trail = {0};
    char texts[ROWS][32];
    bool held = true;
    for (size_t t = 0; t < ROWS; t++) {
        snprintf(texts[t], sizeof texts[t], "%.*zu", (int)random_below(1 + t / 100), t % 7);
        tvseg_trail_add(&trail, UINT32_MAX - 999 + 3 * t, tvseg_cell_of(texts[t]));
        size_t ago = t % 2 ? trail.count : 1 + random_below(trail.count);
        held &= tvseg_trail_row(&trail, ago) == UINT32_MAX - 999 + 3 * (t + 1 - ago) &&
                tvseg_cell_equal(tvseg_trail_text(&trail, ago), tvseg_cell_of(texts[t + 1 - ago]));
    }
    CHECK(held && trail.count == TVSEG_TRAIL_LENGTH);
    CHECK(trail.capacity < 20 * (size_t)TVSEG_TRAIL_LENGTH);
    tvseg_trail_free(&trail);
}

int main(void)
{
    tvseg_rank_table_fill(&table);
    RUN(scores_are_mean_normal_quantiles);
    RUN(false_alarms_keep_to_their_rate_in_any_noise);
    RUN(a_step_is_found_soon_and_placed);
    RUN(a_change_of_spread_is_told_as_one);
    RUN(a_walk_may_leap_and_leap_back);
    RUN(spikes_and_units_change_nothing);
    RUN(a_cycle_keeps_no_echo_of_an_outage_or_a_trend);
    RUN(a_trail_holds_the_last_rows_and_texts);
    return check_done();
}
