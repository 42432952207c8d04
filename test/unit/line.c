/* The default's model of a segment, against dense generalised least squares. */
#include <math.h>

#include "model/line.h"
#include "numeric/dense.h"
#include "numeric/log.h"
#include "support/check.h"
#include "support/random.h"

enum { ROWS = 40 };

static void draw(double *y, double offset, double slope, double missing)
{
    for (size_t row = 0; row < ROWS; row++)
        y[row] = random_uniform() < missing ? NAN : offset + slope * (double)row + random_normal();
}

static struct tvseg_run run_of(const double *y, size_t start, size_t end)
{
    struct tvseg_run run;
    tvseg_run_of_rows(y, NULL, start, end, &run);
    return run;
}

/* Whitens 1, t and y by Cholesky's factor of φ^|i − j| / (1 − φ²), and returns the line's slope. */
static double dense_line(const double *y, double phi, double *squares)
{
    double covariance[ROWS * ROWS], data[ROWS * 3], products[3 * 3];
    size_t n = 0;
    for (size_t row = 0; row < ROWS; row++)
        if (!isnan(y[row])) {
            data[3 * n] = 1;
            data[3 * n + 1] = (double)row;
            data[3 * n++ + 2] = y[row];
        }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            covariance[i * n + j] = pow(phi, (double)(i - j)) / (1 - phi * phi);
    CHECK(tvseg_cholesky(n, covariance));
    tvseg_lower_solve(n, covariance, 3, data);
    tvseg_multiply(TVSEG_AT_B, 3, 3, n, data, data, products);
    CHECK(tvseg_cholesky(3, products));
    *squares = products[8] * products[8];
    return products[7] / products[4];
}

static void a_line_is_the_generalised_least_squares_one(void)
{
    static const double phis[] = {0, 0.4, 0.95};
    for (size_t trial = 0; trial < 30; trial++) {
        double y[ROWS];
        draw(y, 5, 2, trial % 2 ? 0.3 : 0);
        struct tvseg_noise noise = {
            .serial = phis[trial % 3], .variance = 1, .spread_price = INFINITY};
        struct tvseg_run run = run_of(y, 0, ROWS);
        struct tvseg_line line = tvseg_line_fit(&run, &noise);
        double squares;
        CHECK_NEAR(line.slope, dense_line(y, noise.serial, &squares), 1e-9);
        CHECK_NEAR(line.cost, squares / 2, 1e-7);
    }
}

static void joined_runs_fit_like_one_at_any_offset(void)
{
    struct tvseg_noise noise = {.serial = 0.6, .variance = 1, .spread_price = INFINITY};
    double y[ROWS], far[ROWS];
    draw(y, 0, 0.5, 0.2);
    for (size_t row = 0; row < ROWS; row++)
        far[row] = y[row] + 1e9;
    struct tvseg_run whole = run_of(y, 0, ROWS);
    for (size_t cut = 0; cut <= ROWS; cut++) {
        struct tvseg_run first = run_of(far, 0, cut), second = run_of(far, cut, ROWS);
        tvseg_run_join(&first, &second, &first);
        CHECK_NEAR(tvseg_line_fit(&first, &noise).cost, tvseg_line_fit(&whole, &noise).cost, 1e-4);
    }
}

static void batched_costs_are_those_of_the_cheapest_fits(void)
{
    enum { RUNS = 150 };
    struct tvseg_noise noise = {
        .serial = 0.3, .variance = 2, .floor = 1e-9, .slope_price = 3, .spread_price = 1};
    struct tvseg_run runs[RUNS];
    double costs[RUNS] = {0};
    for (size_t k = 0; k < RUNS; k++) {
        double y[ROWS];
        draw(y, 0, k % 2 ? 0.2 : 0, 0.1);
        runs[k] = run_of(y, 0, random_below(ROWS));
    }
    tvseg_line_costs(runs, RUNS, 1, &noise, costs);
    size_t sloped = 0, own = 0;
    for (size_t k = 0; k < RUNS; k++) {
        struct tvseg_line line = tvseg_line_fit(&runs[k], &noise);
        CHECK_NEAR(costs[k], line.cost, 1e-9);
        sloped += line.sloped;
        own += line.own_variance;
    }
    CHECK(sloped > 10 && own > 10);
}

static void the_quick_logarithm_is_the_librarys(void)
{
    for (size_t i = 0; i < 10000; i++) {
        double x = exp((i % 2 ? 600 : 2) * (random_uniform() - 0.5));
        CHECK_NEAR(tvseg_quick_log(x), log(x), 1e-12);
    }
}

int main(void)
{
    RUN(a_line_is_the_generalised_least_squares_one);
    RUN(joined_runs_fit_like_one_at_any_offset);
    RUN(batched_costs_are_those_of_the_cheapest_fits);
    RUN(the_quick_logarithm_is_the_librarys);
    return check_done();
}
