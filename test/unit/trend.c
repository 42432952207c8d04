/* Trend filtering against its optimality conditions, worked out afresh from θ alone. */
#include <stdlib.h>

#include "model/block.h"
#include "numeric/vector.h"
#include "solve/solve.h"
#include "solve/trend.h"
#include "support/check.h"
#include "support/random.h"
#include "support/series.h"

struct answer {
    struct tvseg_solution solution;
    struct tvseg_solve_report report;
};

static struct answer solve(const struct tvseg_problem *problem, enum tvseg_solver solver)
{
    struct answer answer = {0};
    struct tvseg_error error;
    CHECK(tvseg_solve(problem, &(struct tvseg_solve_settings){.solver = solver}, &answer.solution,
                      &answer.report, &error));
    CHECK(answer.report.converged);
    return answer;
}

/* g, the (order + 1)-fold running sum of the gradients, with the sign that δ has. */
static double *running_sums(struct tvseg_pool *pool, const struct tvseg_problem *problem,
                            const double *theta)
{
    size_t rows = problem->design->rows, d = problem->family->dimension(problem->design);
    double *sums = tvseg_pool_doubles(pool, rows * d);
    struct tvseg_block block = tvseg_block_create(problem->family, problem->design);
    for (size_t t = 0; t < rows; t++) {
        tvseg_block_cover(problem->family, &block, t, t + 1);
        problem->family->gradient(&block, theta + t * d, sums + t * d);
    }
    for (size_t fold = 0; fold <= problem->order; fold++)
        for (size_t i = d; i < rows * d; i++)
            sums[i] += sums[i - d];
    tvseg_scale(rows * d, problem->order % 2 ? -1 : 1, sums);
    tvseg_block_free(&block);
    return sums;
}

/* ‖g‖ ≤ λ, g ends at 0, gᵀδ = λ‖δ‖, and δ is 0 but at the segments' ends.  It spoils θ. */
static void check_optimal(const struct tvseg_problem *problem, struct tvseg_solution *solution)
{
    struct tvseg_pool pool = {0};
    size_t rows = problem->design->rows, d = problem->family->dimension(problem->design);
    size_t span = problem->order + 1, segment = 0;
    double *sums = running_sums(&pool, problem, solution->theta), *jumps = solution->theta;
    double rounding = 1e-13 * tvseg_norm(rows * d, solution->theta);
    for (size_t fold = 0; fold < span; fold++)
        for (size_t i = 0; i + d < rows * d; i++)
            jumps[i] = jumps[i + d] - jumps[i];
    tvseg_scale(rows * d, 1 / problem->lambda, sums);
    for (size_t t = 0; t + span < rows; t++) {
        double length = tvseg_norm(d, jumps + t * d);
        CHECK(tvseg_norm(d, sums + t * d) <= 1 + 1e-5);
        if (t + span == solution->partition.ends[segment]) {
            CHECK_NEAR(tvseg_dot(d, sums + t * d, jumps + t * d), length, 1e-5 * length + rounding);
            segment++;
        } else {
            CHECK_NEAR(length, 0, rounding);
        }
    }
    CHECK(segment + 1 == solution->partition.count);
    CHECK_NEAR(tvseg_norm(span * d, sums + (rows - span) * d), 0, 1e-5);
    tvseg_pool_free(&pool);
}

static void for_each_problem(void (*check)(struct tvseg_problem *, double lambda_max))
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t order = 1; order <= 2; order++)
            for (size_t size = 1; size <= 2; size++) {
                struct tvseg_pool pool = {0};
                struct series_recipe recipe = {80, size, size, .period = 15, .noise = 1};
                recipe.weighted = size > 1;
                struct tvseg_design design = series_draw(&pool, *family, &recipe);
                struct tvseg_problem problem = {*family, &design, .order = order};
                check(&problem, tvseg_lambda_max(&problem));
                tvseg_pool_free(&pool);
            }
}

static void check_both_solvers(struct tvseg_problem *problem, double lambda_max)
{
    problem->lambda = lambda_max / 20;
    struct answer newton = solve(problem, TVSEG_SOLVER_NEWTON);
    struct answer admm = solve(problem, TVSEG_SOLVER_ADMM);
    check_optimal(problem, &newton.solution);
    CHECK_NEAR(admm.report.objective, newton.report.objective, 1e-4);
    tvseg_solution_free(&newton.solution);
    tvseg_solution_free(&admm.solution);
}

static void newton_is_optimal_and_admm_agrees(void)
{
    for_each_problem(check_both_solvers);
}

static void check_lambda_max(struct tvseg_problem *problem, double lambda_max)
{
    for (int side = -1; side <= 1; side += 2) {
        problem->lambda = lambda_max * (1 + side * 1e-4);
        struct answer answer = solve(problem, TVSEG_SOLVER_NEWTON);
        CHECK((answer.solution.partition.count == 1) == (side > 0));
        tvseg_solution_free(&answer.solution);
    }
}

static void the_first_knot_opens_at_lambda_max(void)
{
    for_each_problem(check_lambda_max);
}

static void smoothing_at_order_0_agrees_with_the_working_set(void)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t i = 0; i < 5; i++) {
            struct tvseg_pool pool = {0};
            struct series_recipe recipe = series_random_recipe(60);
            struct tvseg_design design = series_draw(&pool, *family, &recipe);
            struct tvseg_problem problem = {.family = *family, .design = &design};
            problem.lambda = tvseg_lambda_max(&problem) / 10;
            struct answer newton = solve(&problem, TVSEG_SOLVER_NEWTON), smoothed = {0};
            tvseg_trend(&problem, &(struct tvseg_solve_settings){0}, &smoothed.solution,
                        &smoothed.report);
            CHECK_NEAR(smoothed.report.objective, newton.report.objective,
                       1e-6 * (1 + fabs(newton.report.objective)));
            tvseg_solution_free(&newton.solution);
            tvseg_solution_free(&smoothed.solution);
            tvseg_pool_free(&pool);
        }
}

/* Here the banded normal equations would have a condition number near 10²⁴. */
static void long_pieces_keep_their_knots_clean(void)
{
    enum { ROWS = 20000, BEND = 12000 };
    double *y = tvseg_alloc(ROWS, sizeof *y), one = 1;
    for (size_t t = 0; t < ROWS; t++)
        y[t] = (t > BEND ? pow((double)(t - BEND) / 2000, 2) : 0) + random_normal() / 10;
    struct tvseg_design design = {ROWS, 1, 1, .intercept = true, .y = y, .x = &one};
    struct tvseg_problem problem = {&tvseg_lsq, &design, .order = 2};
    problem.lambda = tvseg_lambda_max(&problem) / 100;
    struct answer answer = solve(&problem, TVSEG_SOLVER_NEWTON);
    CHECK(answer.solution.partition.count <= 5);
    CHECK_NEAR((double)answer.solution.partition.ends[0], BEND, 500);
    check_optimal(&problem, &answer.solution);
    tvseg_solution_free(&answer.solution);
    free(y);
}

int main(void)
{
    RUN(newton_is_optimal_and_admm_agrees);
    RUN(the_first_knot_opens_at_lambda_max);
    RUN(smoothing_at_order_0_agrees_with_the_working_set);
    RUN(long_pieces_keep_their_knots_clean);
    return check_done();
}
