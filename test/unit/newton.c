/* The working-set solver on random problems.  Optimality is checked here by plain sums over single
 * rows, which share nothing with the solver's certificate but the families' gradients. */
#include "solve/newton.h"

#include <string.h>

#include "base/parallel.h"
#include "model/block.h"
#include "numeric/vector.h"
#include "solve/solve.h"
#include "solve/working_set.h"
#include "support/check.h"
#include "support/random.h"
#include "support/series.h"

static const double KKT = 1e-6;

struct trial {
    struct tvseg_pool pool;
    struct tvseg_design design;
    struct tvseg_problem problem;
    struct tvseg_solve_settings settings;
    struct tvseg_solution solution;
    struct tvseg_solve_report report;
    struct tvseg_error error;
};

static void pose(struct trial *trial, const struct tvseg_family *family,
                 struct series_recipe recipe, double lambda)
{
    *trial =
        (struct trial){.problem = {.family = family, .design = &trial->design, .lambda = lambda}};
    trial->design = series_draw(&trial->pool, family, &recipe);
}

/* λ is even in log over the four decades below λ_max. */
static void pose_at_random(struct trial *trial, const struct tvseg_family *family,
                           struct series_recipe recipe)
{
    pose(trial, family, recipe, 0);
    trial->problem.lambda = tvseg_lambda_max(&trial->problem) * pow(10, -4 * random_uniform());
}

static bool solve(struct trial *trial)
{
    return tvseg_newton(&trial->problem, &trial->settings, &trial->solution, &trial->report,
                        &trial->error);
}

static void finish(struct trial *trial)
{
    tvseg_solution_free(&trial->solution);
    tvseg_pool_free(&trial->pool);
}

static size_t dimension(const struct trial *trial)
{
    return trial->problem.family->dimension(&trial->design);
}

/* θ of every row, then of the last again. */
static double *spread_over_rows(struct trial *trial)
{
    size_t d = dimension(trial), rows = trial->design.rows;
    double *theta = tvseg_pool_doubles(&trial->pool, (rows + 1) * d);
    for (size_t row = 0, k = 0; row <= rows; row++) {
        k += row < rows && row == trial->solution.partition.ends[k];
        memcpy(theta + row * d, trial->solution.theta + k * d, d * sizeof *theta);
    }
    return theta;
}

/* How far g is from the subdifferential of price ‖next − theta‖. */
static double violation(size_t d, const double *theta, double price, const double *sum)
{
    double length = tvseg_distance(d, theta, theta + d), squares = 0;
    if (length == 0)
        return tvseg_norm(d, sum) - price;
    for (size_t i = 0; i < d; i++)
        squares += pow(sum[i] - price * (theta[d + i] - theta[i]) / length, 2);
    return sqrt(squares);
}

static void check_solved(struct trial *trial)
{
    if (!CHECK(solve(trial) && trial->report.converged))
        return;
    const struct tvseg_problem *problem = &trial->problem;
    size_t d = dimension(trial), rows = trial->design.rows;
    double *theta = spread_over_rows(trial), *sum = tvseg_pool_doubles(&trial->pool, 2 * d);
    struct tvseg_block block = tvseg_block_create(problem->family, &trial->design);
    double objective = 0, worst = 0;
    for (size_t row = 0; row < rows; row++, theta += d) {
        double weight = row + 1 == rows ? 0 : problem->jump_weight ? problem->jump_weight[row] : 1;
        tvseg_block_cover(problem->family, &block, row, row + 1);
        problem->family->gradient(&block, theta, sum + d);
        tvseg_add_scaled(d, 1, sum + d, sum);
        objective += problem->family->loss(&block, theta) +
                     problem->lambda * weight * tvseg_distance(d, theta, theta + d);
        worst = fmax(worst, violation(d, theta, problem->lambda * weight, sum));
    }
    CHECK_NEAR(worst / problem->lambda, 0, KKT);
    CHECK_NEAR(trial->report.kkt, 0, KKT);
    CHECK_NEAR(trial->report.objective, objective, 1e-8 * (1 + fabs(objective)));
    tvseg_block_free(&block);
}

static void for_random_problems(size_t count, void (*check)(struct trial *))
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t i = 0; i < count; i++) {
            struct trial trial;
            pose_at_random(&trial, *family, series_random_recipe(150));
            /* A series can come out constant, and then its λ_max is only rounding. */
            if (trial.problem.lambda > 1e-7)
                check(&trial);
            finish(&trial);
        }
}

static void solutions_are_optimal(void)
{
    for_random_problems(40, check_solved);
}

static void check_warm_starts(struct trial *trial)
{
    check_solved(trial);
    trial->problem.lambda /= 3;
    check_solved(trial);
    trial->problem.lambda *= 30;
    check_solved(trial);
    double *weights = tvseg_pool_doubles(&trial->pool, trial->design.rows);
    for (size_t row = 0; row < trial->design.rows; row++)
        weights[row] = exp(random_normal());
    trial->problem.jump_weight = weights;
    check_solved(trial);
}

static void so_are_those_from_warm_starts_and_with_weights(void)
{
    for_random_problems(10, check_warm_starts);
}

static void check_lambda_max(struct trial *trial)
{
    double most = tvseg_lambda_max(&trial->problem);
    trial->problem.lambda = most * (1 + 1e-6);
    CHECK(solve(trial) && trial->solution.partition.count == 1);
    trial->problem.lambda = most * (1 - 1e-6);
    CHECK(solve(trial) && trial->solution.partition.count > 1);
}

static void lambda_max_is_where_the_first_change_appears(void)
{
    for_random_problems(10, check_lambda_max);
}

static void check_gaps(struct trial *trial)
{
    size_t p = trial->design.responses;
    double *y = (double *)trial->design.y;
    CHECK(solve(trial));
    for (size_t i = 0; i < trial->design.rows * p; i++)
        y[i] = i / p % 9 < 2 ? NAN : y[i];
    check_solved(trial);
    for (size_t k = 0; k + 1 < trial->solution.partition.count; k++)
        CHECK(trial->solution.partition.ends[k] % 9 >= 2 && trial->solution.partition.ends[k] > 2);
}

static void missing_rows_join_the_earlier_segment(void)
{
    for_random_problems(10, check_gaps);
}

/* Without regressors or gaps these families are strictly convex, so the solution is unique. */
static void reversing_a_series_mirrors_its_solution(void)
{
    const struct tvseg_family *const families[] = {&tvseg_gaussian, &tvseg_diagonal, &tvseg_lsq,
                                                   &tvseg_poisson};
    for (size_t i = 0; i < 40; i++) {
        struct series_recipe recipe = series_random_recipe(150);
        recipe.regressors = 1;
        recipe.missing = 0;
        struct trial trial;
        pose_at_random(&trial, families[i % 4], recipe);
        CHECK(solve(&trial));
        size_t d = dimension(&trial), rows = recipe.rows;
        const double *forward = spread_over_rows(&trial);
        tvseg_solution_free(&trial.solution);
        trial.design = series_reverse(&trial.pool, &trial.design);
        CHECK(solve(&trial));
        const double *backward = spread_over_rows(&trial);
        for (size_t row = 0; row < rows; row++)
            CHECK_NEAR(tvseg_distance(d, forward + row * d, backward + (rows - 1 - row) * d), 0,
                       1e-5 * (1 + tvseg_norm(d, forward + row * d)));
        finish(&trial);
    }
}

/* These take conjugate gradients, with and without a basis and Hessian products. */
static void large_dimensions_are_solved(void)
{
    const struct {
        const struct tvseg_family *family;
        size_t responses, regressors;
    } sizes[] = {{&tvseg_gaussian, 9, 4}, {&tvseg_diagonal, 90, 1}, {&tvseg_lsq, 200, 1},
                 {&tvseg_lsq, 2, 70},     {&tvseg_poisson, 20, 1},  {&tvseg_softmax, 1, 22}};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        struct trial trial;
        pose(&trial, sizes[i].family,
             (struct series_recipe){.rows = 150,
                                    .responses = sizes[i].responses,
                                    .regressors = sizes[i].regressors,
                                    .period = 15,
                                    .noise = 1},
             0);
        trial.problem.lambda = 0.3 * tvseg_lambda_max(&trial.problem);
        check_solved(&trial);
        finish(&trial);
    }
}

/* Singular moments, gaps, spikes and weights, in bands and with too few responses for them. */
static void wide_gaussians_are_solved_cold_warm_and_weighted(void)
{
    for (size_t i = 0; i < 4; i++) {
        struct trial trial;
        struct series_recipe recipe = series_random_recipe(60);
        recipe.responses = i % 4 == 3 ? 2 : 11 - 3 * (i % 4);
        recipe.regressors = i % 4 == 3 ? 72 : 1 + 70 / recipe.responses * (i % 4 > 0);
        recipe.rows += 3 * (recipe.responses + recipe.regressors);
        recipe.missing /= (double)recipe.responses;
        pose(&trial, &tvseg_gaussian, recipe, 0);
        trial.problem.lambda = 0.2 * tvseg_lambda_max(&trial.problem);
        check_warm_starts(&trial);
        finish(&trial);
    }
}

static void check_windows(const struct tvseg_family *family, struct series_recipe recipe,
                          double lambda)
{
    struct trial trial;
    pose(&trial, family, recipe, lambda);
    check_solved(&trial);
    size_t count = trial.solution.partition.count;
    const double *alone = spread_over_rows(&trial);
    tvseg_solution_free(&trial.solution);
    tvseg_threads_set(3);
    CHECK(count > TVSEG_SHORT_CHAIN);
    CHECK(solve(&trial) && trial.solution.partition.count == count);
    CHECK(tvseg_distance(recipe.rows * dimension(&trial), alone, spread_over_rows(&trial)) == 0);
    tvseg_threads_set(1);
    trial.problem.lambda *= 2;
    check_solved(&trial);
    finish(&trial);
}

static void windows_give_the_optimum_on_any_number_of_threads(void)
{
    struct series_recipe recipe = {
        .rows = 9000, .responses = 1, .regressors = 1, .period = 6, .noise = 1};
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        check_windows(*family, recipe, 0.7);
    recipe.rows = 70000;
    recipe.shape = SERIES_WALK;
    recipe.noise = 0.01;
    check_windows(&tvseg_gaussian, recipe, 3);
    recipe.rows = 5000;
    recipe.shape = SERIES_RAMP;
    recipe.noise = 0;
    check_windows(&tvseg_gaussian, recipe, 1);
}

static const struct series_recipe PLAIN = {
    .rows = 50, .responses = 2, .regressors = 2, .period = 10, .noise = 1};

static void running_out_of_steps_is_reported(void)
{
    struct trial trial;
    pose(&trial, &tvseg_gaussian, PLAIN, 1);
    trial.settings.max_iterations = 2;
    CHECK(solve(&trial) && !trial.report.converged);
    CHECK(trial.report.iterations == 2 && trial.report.kkt > KKT);
    finish(&trial);
}

static void extreme_lambdas_give_every_row_or_one_segment(void)
{
    const double lambdas[] = {0, 1e-300, 1e-11, 1e300};
    struct series_recipe recipe = PLAIN;
    recipe.regressors = 1;
    for (size_t i = 0; i < sizeof lambdas / sizeof *lambdas; i++) {
        struct trial trial;
        pose(&trial, &tvseg_lsq, recipe, lambdas[i]);
        CHECK(solve(&trial) && trial.report.converged);
        if (lambdas[i] > 1)
            CHECK(trial.solution.partition.count == 1);
        else
            CHECK_NEAR(tvseg_distance(2 * recipe.rows, spread_over_rows(&trial), trial.design.y), 0,
                       1e-9);
        finish(&trial);
    }
}

static void check_refused(struct trial *trial, const char *cause)
{
    CHECK(!solve(trial) && strstr(trial->error.message, cause));
    finish(trial);
}

static void impossible_problems_name_their_cause(void)
{
    struct trial trial;
    pose(&trial, &tvseg_gaussian, PLAIN, 0);
    check_refused(&trial, "at lambda 0");

    pose(&trial, &tvseg_diagonal, PLAIN, 1);
    for (size_t row = 0; row < PLAIN.rows; row++)
        ((double *)trial.design.y)[2 * row] = 3 * trial.design.x[2 * row + 1];
    check_refused(&trial, "response 1 is an exact linear function");

    pose(&trial, &tvseg_gaussian, PLAIN, 1);
    for (size_t row = 0; row < PLAIN.rows; row++)
        ((double *)trial.design.y)[2 * row + 1] += 1e9;
    check_refused(&trial, "response 2 varies too little");

    pose(&trial, &tvseg_gaussian, PLAIN, 1);
    trial.design.responses = 1000000; /* refused before any row is read */
    check_refused(&trial, "-m diagonal");
}

int main(void)
{
    RUN(solutions_are_optimal);
    RUN(so_are_those_from_warm_starts_and_with_weights);
    RUN(lambda_max_is_where_the_first_change_appears);
    RUN(missing_rows_join_the_earlier_segment);
    RUN(reversing_a_series_mirrors_its_solution);
    RUN(large_dimensions_are_solved);
    RUN(wide_gaussians_are_solved_cold_warm_and_weighted);
    RUN(windows_give_the_optimum_on_any_number_of_threads);
    RUN(running_out_of_steps_is_reported);
    RUN(extreme_lambdas_give_every_row_or_one_segment);
    RUN(impossible_problems_name_their_cause);
    return check_done();
}
