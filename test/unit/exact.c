/* The exact search against every cut there is, and the fast one against it, for every family. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/block.h"
#include "select/exact.h"
#include "select/likelihood.h"
#include "support/check.h"
#include "support/random.h"
#include "support/scenario.h"
#include "support/series.h"

enum { MOST_ROWS = 12 };

/* From the rows alone. */
static double loss_of(const struct tvseg_family *family, const struct tvseg_design *design,
                      size_t start, size_t end)
{
    struct tvseg_block block = tvseg_block_create(family, design);
    double *theta = tvseg_alloc(family->dimension(design), sizeof *theta);
    tvseg_block_cover(family, &block, start, end);
    double loss =
        family->stats_size(design) ? family->least_loss(&block) : family->estimate(&block, theta);
    free(theta);
    tvseg_block_free(&block);
    return loss;
}

static size_t present_in(const struct tvseg_design *design, size_t start, size_t end)
{
    size_t count = 0;
    for (size_t row = start; row < end; row++) {
        bool present = false;
        for (size_t j = 0; j < design->responses; j++)
            present |= !isnan(tvseg_design_y(design, row)[j]);
        count += present;
    }
    return count;
}

/* Bit t − 1 of `cuts` is a change before row t.  INFINITY if that breaks the request. */
static double objective_of(double losses[][MOST_ROWS + 1], const struct tvseg_design *design,
                           const struct tvseg_exact_request *request, unsigned cuts)
{
    double total = 0;
    size_t segments = 0;
    for (size_t start = 0, end = 1; end <= design->rows; end++) {
        if (end < design->rows && !(cuts >> (end - 1) & 1))
            continue;
        if (cuts && present_in(design, start, end) < request->min_length)
            return INFINITY;
        total += losses[start][end] + (segments++ ? request->penalty : 0);
        start = end;
    }
    return request->segments && segments != request->segments ? INFINITY : total;
}

static void compare_with_every_cut(const struct tvseg_family *family,
                                   const struct tvseg_design *design,
                                   const struct tvseg_exact_request *request)
{
    double losses[MOST_ROWS][MOST_ROWS + 1] = {{0}}, least = INFINITY, objective;
    for (size_t start = 0; start < design->rows; start++)
        for (size_t end = start + 1; end <= design->rows; end++)
            losses[start][end] = loss_of(family, design, start, end);
    for (unsigned cuts = 0; 2 * cuts < 1U << design->rows; cuts++)
        least = fmin(least, objective_of(losses, design, request, cuts));
    struct tvseg_partition partition;
    struct tvseg_error error;
    if (!tvseg_select_exact(family, design, request, &partition, &objective, &error)) {
        CHECK(least == INFINITY && strstr(error.message, "at most"));
        return;
    }
    unsigned cuts = 0;
    for (size_t k = 0; k + 1 < partition.count; k++) {
        cuts |= 1U << (partition.ends[k] - 1);
        CHECK(present_in(design, partition.ends[k], partition.ends[k] + 1));
    }
    /* A fit that is exact has a variance near rounding, whose logarithm shows the order of sums. */
    double tolerance = family->spread == TVSEG_SPREAD_FIXED ? 1e-4 : 1e-2;
    CHECK_NEAR(objective, least, tolerance);
    CHECK_NEAR(objective_of(losses, design, request, cuts), least, tolerance);
    free(partition.ends);
}

static void agrees_with_brute_force(void)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (int trial = 0; trial < 150; trial++) {
            struct tvseg_pool pool = {0};
            struct series_recipe recipe = series_random_recipe(60);
            recipe.rows = recipe.regressors + 1 + random_below(MOST_ROWS - recipe.regressors);
            struct tvseg_design design = series_draw(&pool, *family, &recipe);
            struct tvseg_exact_request request = {.min_length = 1 + random_below(4)};
            if (trial % 2)
                request.segments = 1 + random_below(4);
            else
                request.penalty = 3 * random_uniform();
            compare_with_every_cut(*family, &design, &request);
            tvseg_pool_free(&pool);
        }
}

static void least_loss_is_the_loss_of_the_estimate(void)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t regressors = 1; regressors <= 40; regressors += 1 + regressors / 9) {
            struct tvseg_pool pool = {0};
            struct series_recipe recipe = {200,
                                           1 + random_below(6),
                                           regressors,
                                           .period = 70,
                                           .noise = 1,
                                           .missing = 0.03,
                                           .weighted = random_below(2)};
            struct tvseg_design design = series_draw(&pool, *family, &recipe);
            struct tvseg_block block = tvseg_block_create(*family, &design);
            double *theta = tvseg_pool_doubles(&pool, (*family)->dimension(&design));
            for (size_t row = 1; row <= design.rows; row++)
                tvseg_block_extend(*family, &block, row);
            if ((*family)->stats_size(&design))
                CHECK_NEAR(loss_of(*family, &design, 0, design.rows),
                           (*family)->estimate(&block, theta), 1e-7 * (double)design.rows);
            tvseg_block_free(&block);
            tvseg_pool_free(&pool);
        }
}

/* With one regressor of `values` values, whose square is another.  Up to three make groups. */
static void check_groups(const struct tvseg_family *family, size_t values)
{
    struct tvseg_pool pool = {0};
    bool classes = family->distribution->load == TVSEG_LOAD_CLASSES;
    struct scenario scenario = {NULL,     family, 200, .classes = classes ? 3 : 0, .predictors = 2,
                                .rate = 2};
    struct tvseg_design design = scenario_draw(&pool, &scenario);
    double *x = tvseg_pool_doubles(&pool, 3 * design.rows);
    for (size_t i = 0; i < 3 * design.rows; i++)
        x[i] = pow((double)(i / 3 % values), (double)(i % 3));
    design.x = x;
    struct tvseg_likelihood likelihood = {.family = family, .design = &design};
    struct tvseg_cost cost = tvseg_likelihood_cost(&likelihood, &pool);
    double *work = tvseg_pool_doubles(&pool, 2 * cost.stats_size + cost.scratch_size);
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &cost);
    CHECK((cost.stats_size > 0) == (values <= 3));
    CHECK_NEAR(tvseg_sums_loss(&sums, 7, 180, work), loss_of(family, &design, 7, 180), 1e-6);
    tvseg_sums_free(&sums);
    tvseg_pool_free(&pool);
}

static void groups_have_the_loss_of_the_regression(void)
{
    for (size_t values = 1; values <= 4; values++) {
        check_groups(&tvseg_poisson, values);
        check_groups(&tvseg_softmax, values);
    }
}

/* What the search for long series loses beyond the optimum, on a short one. */
static double fast_excess(const struct scenario *scenario, const struct tvseg_goal *goal)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design design = scenario_draw(&pool, scenario);
    struct tvseg_likelihood likelihood = {.family = scenario->family, .design = &design};
    struct tvseg_cost cost = tvseg_likelihood_cost(&likelihood, &pool);
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &cost);
    struct tvseg_partition fast = tvseg_likelihood_search(&sums, goal);
    struct tvseg_partition exact = tvseg_search_exact(&sums, goal);
    double excess =
        tvseg_search_objective(&sums, goal, &fast) - tvseg_search_objective(&sums, goal, &exact);
    free(fast.ends);
    free(exact.ends);
    tvseg_sums_free(&sums);
    tvseg_pool_free(&pool);
    return excess;
}

/* Now and then it ends in a local optimum, but that loses less than the price of a change. */
static void fast_is_near_the_optimum(void)
{
    size_t local_optima = 0;
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t predictors = 0; predictors < 2; predictors++) {
            bool classes = (*family)->distribution->load == TVSEG_LOAD_CLASSES;
            struct scenario scenario = {.family = *family,
                                        .rows = 150,
                                        .classes = classes ? 3 : 0,
                                        .predictors = predictors,
                                        .rate = 2,
                                        .changes = 2,
                                        .size = classes ? 4 : 2};
            const struct tvseg_goal goals[] = {{3, 0, 10}, {0, 10, 10}};
            for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
                double excess = fast_excess(&scenario, &goals[i]);
                CHECK(excess > -0.01 && excess < 10);
                local_optima += excess > 0.5;
            }
        }
    CHECK(local_optima <= 3);
}

/* There are many more spans than slots, and few enough that most come again. */
static void a_memo_gives_each_span_its_own_estimate(void)
{
    struct tvseg_pool pool = {0};
    const struct tvseg_family *family = &tvseg_poisson;
    struct tvseg_design design =
        series_draw(&pool, family, &(struct series_recipe){200, 1, 2, .period = 40, .noise = 1});
    struct tvseg_memo *memo = tvseg_memo_create(family, &design, &pool);
    struct tvseg_block block = tvseg_block_create(family, &design);
    for (int trial = 0; trial < 300; trial++) {
        double fresh[2], kept[2];
        tvseg_block_cover(family, &block, 20 * random_below(5), 120 + 20 * random_below(5));
        CHECK(tvseg_memo_estimate(memo, family, &block, kept) == family->estimate(&block, fresh));
        CHECK(kept[0] == fresh[0] && kept[1] == fresh[1]);
    }
    tvseg_block_free(&block);
    tvseg_pool_free(&pool);
}

int main(void)
{
    RUN(agrees_with_brute_force);
    RUN(least_loss_is_the_loss_of_the_estimate);
    RUN(groups_have_the_loss_of_the_regression);
    RUN(a_memo_gives_each_span_its_own_estimate);
    RUN(fast_is_near_the_optimum);
    return check_done();
}
