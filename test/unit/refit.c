/* A segment's own estimate, against GSL's. */
#include <gsl/gsl_fit.h>
#include <gsl/gsl_statistics_double.h>

#include "select/refit.h"
#include "support/check.h"
#include "support/random.h"
#include "support/scene.h"

enum { START = 100, ROWS = 1200 };

static const struct scene SCENE = {
    .rows = START + ROWS, .columns = 2, .serial = 0.6, .correlation = -0.5, .rise = 30};

struct estimate {
    double level[2], slope[2], covariance[4], serial[2];
};

static struct estimate refit(const struct tvseg_design *design, struct tvseg_form form)
{
    struct estimate e;
    tvseg_refit_segment(design, &form, START, START + ROWS,
                        &(struct tvseg_refit){e.level, e.slope, e.covariance, e.serial});
    return e;
}

static void every_part_is_the_least_squares_one(void)
{
    struct scene_series series = scene_draw(&SCENE);
    struct estimate e = refit(
        &series.design, (struct tvseg_form){.trend = true, .correlation = true, .serial = true});
    double times[ROWS], noise[2][ROWS], level, slope, unused, squares;
    for (size_t row = 0; row < ROWS; row++)
        times[row] = (double)row;
    for (size_t i = 0; i < 2; i++) {
        const double *y = tvseg_design_y(&series.design, START) + i;
        gsl_fit_linear(times, 1, y, 2, ROWS, &level, &slope, &unused, &unused, &unused, &squares);
        for (size_t row = 0; row < ROWS; row++)
            noise[i][row] = y[2 * row] - level - slope * times[row];
        CHECK_NEAR(e.level[i], level, 1e-9);
        CHECK_NEAR(e.slope[i], slope, 1e-12);
        CHECK_NEAR(e.covariance[3 * i], squares / ROWS, 1e-9);
        CHECK_NEAR(e.serial[i], gsl_stats_lag1_autocorrelation(noise[i], 1, ROWS), 1e-9);
    }
    double covariance = gsl_stats_covariance(noise[0], 1, noise[1], 1, ROWS);
    CHECK_NEAR(e.covariance[1], covariance * (ROWS - 1) / ROWS, 1e-9);
    scene_series_free(&series);
}

static void a_bare_form_gives_the_weighted_mean_and_zeros(void)
{
    struct scene_series series = scene_draw(&SCENE);
    double weight[START + ROWS];
    for (size_t row = 0; row < START + ROWS; row++)
        weight[row] = 0.1 + random_uniform();
    series.design.weight = weight;
    struct estimate e = refit(&series.design, (struct tvseg_form){0});
    const double *y = tvseg_design_y(&series.design, START);
    CHECK_NEAR(e.level[0], gsl_stats_wmean(weight + START, 1, y, 2, ROWS), 1e-9);
    CHECK(e.slope[0] == 0 && e.serial[0] == 0 && e.covariance[1] == 0);
    scene_series_free(&series);
}

int main(void)
{
    RUN(every_part_is_the_least_squares_one);
    RUN(a_bare_form_gives_the_weighted_mean_and_zeros);
    return check_done();
}
