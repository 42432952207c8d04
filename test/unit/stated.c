/* The automatic choice of changes for a stated family, and their evidence.  These are short runs of
 * the simulations in test/bench, with limits that leave room for their chance. */
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "noise/price.h"
#include "search/partitions.h"
#include "select/auto.h"
#include "select/shift.h"
#include "support/check.h"
#include "support/random.h"
#include "support/scenario.h"
#include "support/series.h"

static void few_false_alarms(void)
{
    static const struct scenario QUIET[] = {
        {.family = &tvseg_gaussian},
        {.family = &tvseg_gaussian, .serial = 0.9},
        {.family = &tvseg_gaussian, .serial = 0.9, .lags = 1},
        {.family = &tvseg_gaussian, .noise = NOISE_ROUNDED},
        {.family = &tvseg_diagonal, .responses = 3, .noise = NOISE_STUDENT},
        {.family = &tvseg_lsq, .responses = 5, .shared = 0.7},
        {.family = &tvseg_lsq, .noise = NOISE_UNEVEN},
        {.family = &tvseg_lsq, .noise = NOISE_STUDENT},
        {.family = &tvseg_robust, .noise = NOISE_OUTLIERS},
        {.family = &tvseg_poisson, .rate = 0.1},
        {.family = &tvseg_poisson, .rate = 20, .noise = NOISE_CLUMPED},
        {.family = &tvseg_softmax, .classes = 4, .serial = 0.5},
    };
    for (size_t i = 0; i < sizeof QUIET / sizeof *QUIET; i++) {
        struct scenario scenario = QUIET[i];
        scenario.rows = 400;
        CHECK_NEAR(scenario_success(&scenario, 100), 1, 0.06);
    }
}

static void changes_are_found(void)
{
    static const struct scenario CHANGING[] = {
        {NULL, &tvseg_lsq, 10000, .changes = 1, .size = 0.2},
        {NULL, &tvseg_lsq, 1000, .changes = 19, .size = 3},
        {NULL, &tvseg_lsq, 400, .serial = 0.9, .changes = 7, .size = 5},
        {NULL, &tvseg_gaussian, 400, .changes = 1, .change = CHANGE_SPREAD, .size = 2},
        {NULL, &tvseg_gaussian, 400, 2, .changes = 1, .change = CHANGE_CORRELATION, .size = 0.8},
        {NULL, &tvseg_gaussian, 400, 50, .changes = 1, .changed = 2, .size = 1.5},
        {NULL, &tvseg_gaussian, 900, .lags = 10, .changes = 2, .change = CHANGE_RHYTHM,
         .size = 0.5},
        {NULL, &tvseg_gaussian, 400, .serial = 0.7, .lags = 2, .changes = 3, .size = 20},
        {NULL, &tvseg_robust, 400, .noise = NOISE_OUTLIERS, .changes = 1, .size = 1},
        {NULL, &tvseg_poisson, 600, .predictors = 1, .rate = 3, .changes = 2, .size = -9},
        {NULL, &tvseg_softmax, 600, .classes = 3, .predictors = 1, .changes = 1,
         .change = CHANGE_SLOPE, .size = 3},
    };
    for (size_t i = 0; i < sizeof CHANGING / sizeof *CHANGING; i++)
        CHECK_NEAR(scenario_success(&CHANGING[i], 20), 1, 0.26);
}

static void units_and_threads_change_nothing(void)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++) {
        if (!(*family)->distribution->additive)
            continue;
        struct tvseg_pool pool = {0};
        struct scenario scenario = {NULL, *family, 20000, 2, .changes = 30, .size = 0.4};
        struct tvseg_design design = scenario_draw(&pool, &scenario), other = design;
        double *y = tvseg_pool_doubles(&pool, 2 * design.rows);
        for (size_t i = 0; i < 2 * design.rows; i++)
            y[i] = (design.y[i] + 5) * (i % 2 ? 1e-6 : 1e4);
        other.y = y;
        struct tvseg_partition plain = scenario_detect(*family, &design, 0);
        tvseg_threads_set(3);
        struct tvseg_partition scaled = scenario_detect(*family, &other, 0);
        tvseg_threads_set(1);
        CHECK(plain.count > 25 && tvseg_partition_equal(&plain, &scaled));
        free(plain.ends);
        free(scaled.ends);
        tvseg_pool_free(&pool);
    }
}

static void check_evidence(const struct tvseg_family *family, const struct tvseg_design *design,
                           const struct tvseg_partition *partition)
{
    struct tvseg_evidence evidence;
    size_t m = tvseg_design_outputs(design);
    tvseg_select_evidence(design, &(struct tvseg_auto_request){.family = family}, partition,
                          &evidence);
    tvseg_measure_shifts(design, family, false, partition, &evidence);
    for (size_t k = 1; k < partition->count; k++) {
        CHECK(evidence.p_value[k] >= 0 && evidence.p_value[k] <= 1);
        CHECK(evidence.start_low[k] <= partition->ends[k - 1]);
        CHECK(evidence.start_high[k] >= partition->ends[k - 1] &&
              evidence.start_high[k] < design->rows);
        for (size_t at = k * m; at < (k + 1) * m; at++)
            CHECK(isnan(evidence.shift[at]) ||
                  (isfinite(evidence.shift[at]) && evidence.shift_error[at] >= 0 &&
                   isfinite(evidence.shift_error[at])));
    }
    tvseg_evidence_free(&evidence);
}

static void any_series_gets_a_sound_answer(void)
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (int trial = 0; trial < 120; trial++) {
            struct tvseg_pool pool = {0};
            struct series_recipe recipe = series_random_recipe(200);
            if (trial % 3 == 0)
                recipe.rows = 2 + random_below(12);
            struct tvseg_design design = series_draw(&pool, *family, &recipe);
            size_t min_length = random_below(2) * random_below(20);
            struct tvseg_partition grid = tvseg_partition_grid(design.rows, 1 + random_below(9));
            struct tvseg_partition found = scenario_detect(*family, &design, min_length);
            CHECK(found.ends[found.count - 1] == design.rows);
            for (size_t k = 0; k < found.count && found.count > 1; k++)
                CHECK(found.ends[k] >=
                      tvseg_partition_start(&found, k) + (min_length ? min_length : 1));
            check_evidence(*family, &design, &found);
            check_evidence(*family, &design, &grid);
            free(found.ends);
            free(grid.ends);
            tvseg_pool_free(&pool);
        }
}

/* A search must be less sure than a single test, and more than Bonferroni's bound says. */
static void the_chance_of_a_gain_lies_between_its_bounds(void)
{
    for (size_t d = 1; d < 2000; d *= 3)
        for (int digits = 2; digits < 8; digits++) {
            double rows = pow(10, digits);
            double gain = tvseg_price_of_change(rows, (double)d),
                   tail = gsl_cdf_chisq_Q(2 * gain, (double)d);
            double rate = tvseg_rate_of_gain(gain, (double)d, rows / 2, rows / 2, false).once;
            CHECK(rate > tail && rate < tail * rows && rate < 0.05);
        }
}

/* Those of counts are conservative: about 3 % fall below 0.05. */
static void p_values_are_calibrated(void)
{
    struct scenario levels = {NULL, &tvseg_lsq, .rows = 100},
                    counts = {NULL, &tvseg_poisson, 100, .rate = 3};
    CHECK_NEAR(scenario_weigh(&levels, 2, 0, 1000).below[0], 0.045, 0.03);
    CHECK_NEAR(scenario_weigh(&levels, 4, 0, 400).below[0], 0.04, 0.03);
    CHECK_NEAR(scenario_weigh(&counts, 2, 0, 1000).below[0], 0.04, 0.03);
}

static void intervals_hold_the_truth(void)
{
    struct scenario step = {NULL, &tvseg_gaussian, 200, .changes = 1, .size = 1};
    struct scenario_evidence shares = scenario_weigh(&step, 2, 1, 600);
    CHECK_NEAR(shares.row_covered, 0.96, 0.039);
    CHECK_NEAR(shares.shift_covered, 0.95, 0.03);
    struct scenario rates = {NULL,      &tvseg_poisson, 1200,       .predictors = 1,
                             .rate = 3, .changes = 1,   .size = 0.5};
    shares = scenario_weigh(&rates, 2, 3 * expm1(0.5), 10);
    CHECK(shares.row_covered > 0.55 && shares.shift_covered > 0.55);
}

int main(void)
{
    RUN(few_false_alarms);
    RUN(changes_are_found);
    RUN(units_and_threads_change_nothing);
    RUN(any_series_gets_a_sound_answer);
    RUN(the_chance_of_a_gain_lies_between_its_bounds);
    RUN(p_values_are_calibrated);
    RUN(intervals_hold_the_truth);
    return check_done();
}
