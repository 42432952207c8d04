/* Projected Newton on the dual: its parts against dense algebra and differences, and its answers
 * against the other solvers'. */
#include "solve/dual.h"

#include <string.h>

#include "base/parallel.h"
#include "numeric/dense.h"
#include "numeric/nonnegative.h"
#include "solve/newton.h"
#include "solve/smoother.h"
#include "solve/solution.h"
#include "solve/trend.h"
#include "support/check.h"
#include "support/random.h"
#include "support/series.h"

enum { SIZE = 40 };

/* Ragged rows, and a diagonal that dominates them. */
static void draw_envelope(struct tvseg_envelope *matrix, double *dense)
{
    memset(dense, 0, sizeof(double[SIZE][SIZE]));
    for (size_t i = 0; i < SIZE; i++) {
        size_t width = 1 + (size_t)(random_uniform() * (double)(i < 8 ? i : 8));
        double *row = tvseg_envelope_append(matrix, width);
        for (size_t j = i + 1 - width; j <= i; j++)
            dense[i * SIZE + j] = dense[j * SIZE + i] = *row++ = j < i ? random_uniform() : 16;
    }
}

static void an_envelope_is_its_dense_matrix(void)
{
    struct tvseg_envelope matrix = {0};
    double dense[SIZE * SIZE], x[SIZE], product[SIZE], expected[SIZE], vectors[SIZE * 3];
    draw_envelope(&matrix, dense);
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        x[i / 3] = vectors[i] = random_normal();
    tvseg_envelope_times_gram(&matrix, 3, vectors);
    for (size_t i = 0; i < sizeof dense / sizeof *dense; i++)
        dense[i] *= tvseg_dot(3, vectors + i / SIZE * 3, vectors + i % SIZE * 3);
    tvseg_multiply(TVSEG_A_B, SIZE, 1, SIZE, dense, x, expected);
    tvseg_envelope_multiply(&matrix, x, product);
    CHECK_NEAR(tvseg_distance(SIZE, product, expected), 0, 1e-11);
    CHECK(tvseg_envelope_cholesky(&matrix));
    tvseg_envelope_solve(&matrix, product);
    CHECK_NEAR(tvseg_distance(SIZE, product, x), 0, 1e-10);
    tvseg_envelope_free(&matrix);
}

static void the_nonnegative_minimum_meets_its_conditions(void)
{
    struct tvseg_envelope matrix = {0};
    double dense[SIZE * SIZE], start[SIZE], x[SIZE], slope[SIZE], gradient[SIZE];
    size_t zeros = 0;
    draw_envelope(&matrix, dense);
    for (size_t i = 0; i < SIZE; i++) {
        x[i] = start[i] = fmax(random_normal(), 0);
        gradient[i] = slope[i] = 20 * random_normal();
    }
    CHECK(tvseg_minimise_nonnegative(&matrix, gradient, x));
    tvseg_add_scaled(SIZE, -1, x, start);
    tvseg_multiply_add(TVSEG_A_B, SIZE, 1, SIZE, -1, dense, start, slope);
    for (size_t i = 0; i < SIZE; i++) {
        CHECK_NEAR(fmin(x[i], slope[i]), 0, 1e-11);
        zeros += x[i] == 0 ? 1 : 0;
    }
    CHECK(zeros > 0 && zeros < SIZE);
    tvseg_envelope_free(&matrix);
}

static void the_sensitivity_is_the_slope_of_g(void)
{
    const size_t knots[] = {0, 5, 6, 13, 20}, count = sizeof knots / sizeof *knots;
    const double step = 1e-9;
    for (size_t order = 0; order <= TVSEG_MAX_ORDER; order++) {
        struct tvseg_pool pool = {0};
        struct series_recipe recipe = {
            30, 1, 1, .period = 7, .noise = 1, .missing = 0.1, .weighted = true};
        struct tvseg_design design = series_draw(&pool, &tvseg_lsq, &recipe);
        struct tvseg_smoother smoother;
        struct tvseg_envelope matrix = {0};
        tvseg_smoother_create(&smoother, &design, order);
        for (size_t k = 0; k < count; k++)
            smoother.variances[knots[k]] = k == 3 ? 0 : random_uniform() / 10;
        tvseg_smooth(&smoother);
        CHECK(tvseg_smoother_sensitivity(&smoother, count, knots, INFINITY, &matrix));
        double before[30];
        for (size_t l = 0; l < count; l++) {
            memcpy(before, smoother.sums, smoother.jump_count * sizeof *before);
            smoother.variances[knots[l]] += step;
            tvseg_smooth(&smoother);
            for (size_t k = l; k < count; k++) {
                size_t first = tvseg_envelope_first(&matrix, k);
                double entry = l < first ? 0 : tvseg_envelope_row(&matrix, k)[l - first];
                CHECK_NEAR((before[knots[k]] - smoother.sums[knots[k]]) / step,
                           entry * before[knots[l]], 1e-3 * (1 + fabs(entry * before[knots[l]])));
            }
        }
        tvseg_envelope_free(&matrix);
        tvseg_smoother_free(&smoother);
        tvseg_pool_free(&pool);
    }
}

static void check_against_primal(const struct tvseg_problem *problem,
                                 struct tvseg_solution *solution)
{
    const struct tvseg_solve_settings settings = {0};
    struct tvseg_solution primal = {0};
    struct tvseg_solve_report report, expected;
    struct tvseg_error error;
    tvseg_dual(problem, &settings, solution, &report);
    if (problem->order > 0)
        tvseg_trend(problem, &settings, &primal, &expected);
    else
        CHECK(tvseg_newton(problem, &settings, &primal, &expected, &error));
    CHECK(tvseg_is_accurate(&report));
    CHECK_NEAR(report.objective, expected.objective, 1e-7 * (1 + expected.objective));
    tvseg_solution_free(&primal);
}

static void it_agrees_with_the_primal_solvers_cold_warm_and_weighted(void)
{
    for (size_t i = 0; i < 600; i++) {
        struct tvseg_pool pool = {0};
        struct series_recipe recipe = series_random_recipe(80);
        recipe.regressors = 1;
        recipe.missing = recipe.responses > 1 ? 0 : recipe.missing;
        struct tvseg_design design = series_draw(&pool, &tvseg_lsq, &recipe);
        struct tvseg_problem problem = {&tvseg_lsq, &design, .order = i % 3};
        struct tvseg_solution solution = {0};
        problem.lambda = (1 + tvseg_dual_lambda_max(&problem)) * pow(10, -3 * random_uniform());
        check_against_primal(&problem, &solution);
        double *weights = tvseg_pool_doubles(&pool, design.rows);
        for (size_t row = 0; row < design.rows; row++)
            weights[row] = problem.order == 1 ? 0.5 : exp(random_normal());
        problem.jump_weight = weights;
        check_against_primal(&problem, &solution);
        tvseg_solution_free(&solution);
        tvseg_pool_free(&pool);
    }
}

static void many_columns_are_certified_alike_on_any_number_of_threads(void)
{
    for (size_t order = 0; order <= TVSEG_MAX_ORDER; order++) {
        struct tvseg_pool pool = {0};
        struct series_recipe recipe = {150, 140, 1, .period = 40, .noise = 1, .missing = 0.002};
        struct tvseg_design design = series_draw(&pool, &tvseg_lsq, &recipe);
        struct tvseg_problem problem = {&tvseg_lsq, &design, .lambda = 15, .order = order};
        struct tvseg_solve_report reports[2];
        for (size_t i = 0; i < 2; i++) {
            struct tvseg_solution solution = {0};
            tvseg_threads_set(3 - 2 * i);
            tvseg_dual(&problem, &(struct tvseg_solve_settings){0}, &solution, reports + i);
            tvseg_solution_free(&solution);
        }
        CHECK(tvseg_is_accurate(reports) && reports[0].iterations < 40);
        CHECK(reports[0].objective == reports[1].objective && reports[0].kkt == reports[1].kkt);
        tvseg_pool_free(&pool);
    }
}

int main(void)
{
    RUN(an_envelope_is_its_dense_matrix);
    RUN(the_nonnegative_minimum_meets_its_conditions);
    RUN(the_sensitivity_is_the_slope_of_g);
    RUN(it_agrees_with_the_primal_solvers_cold_warm_and_weighted);
    RUN(many_columns_are_certified_alike_on_any_number_of_threads);
    return check_done();
}
