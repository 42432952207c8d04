/* The searches, on a cost of the test's own: squares about the mean. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "search/search.h"
#include "support/check.h"
#include "support/random.h"

static void add_rows(const void *context, size_t start, size_t end, double *stats)
{
    const double *y = context;
    for (size_t t = start; t < end; t++) {
        stats[0] += y[t];
        stats[1] += y[t] * y[t];
    }
}

static double squares(const void *context, size_t start, size_t end, const double *stats,
                      double *scratch)
{
    (void)context, (void)scratch;
    return (stats[1] - stats[0] * stats[0] / (double)(end - start)) / 2;
}

/* Unit noise on levels of spread `size` that last `length` rows on average. */
static struct tvseg_sums draw_steps(size_t rows, size_t length, double size)
{
    double *y = tvseg_alloc(rows, sizeof *y), level = 0;
    for (size_t t = 0; t < rows; t++) {
        if (random_below(length) == 0)
            level = size * random_normal();
        y[t] = level + random_normal();
    }
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &(struct tvseg_cost){y, rows, 2, 0, add_rows, squares});
    return sums;
}

static void free_steps(struct tvseg_sums *sums)
{
    free((void *)sums->cost.context);
    tvseg_sums_free(sums);
}

/* Checks that the partition meets the goal and has this objective, and frees it. */
static void check_result(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                         struct tvseg_partition *partition, double objective)
{
    double total = goal->price * (double)(partition->count - 1);
    for (size_t k = 0; k < partition->count; k++) {
        size_t start = tvseg_partition_start(partition, k), end = partition->ends[k];
        double stats[2] = {0};
        CHECK(end >= start + goal->min_length || partition->count == 1);
        add_rows(sums->cost.context, start, end, stats);
        total += squares(NULL, start, end, stats, NULL);
    }
    CHECK(partition->ends[partition->count - 1] == sums->cost.rows);
    CHECK(goal->segments == 0 || partition->count == goal->segments);
    CHECK_NEAR(objective, total, 1e-6);
    free(partition->ends);
}

static void sums_of_any_run(void)
{
    struct tvseg_sums sums = draw_steps(1000, 100, 1);
    for (int trial = 0; trial < 2000; trial++) {
        size_t end = 1 + random_below(1000), start = random_below(end);
        double direct[2] = {0}, stats[2];
        add_rows(sums.cost.context, start, end, direct);
        tvseg_sums_get(&sums, start, end, stats);
        CHECK_NEAR(stats[0], direct[0], 1e-9);
    }
    free_steps(&sums);
}

static void any_goal_is_met(void)
{
    for (int trial = 0; trial < 1500; trial++) {
        size_t rows = 1 + random_below(120), min_length = 1 + random_below(12);
        struct tvseg_sums sums = draw_steps(rows, 15, 3);
        struct tvseg_goal goal = {.min_length = min_length};
        if (trial % 2 && rows >= min_length)
            goal.segments = 1 + random_below(rows / min_length);
        else
            goal.price = (double)random_below(8);
        struct tvseg_partition partition;
        double exact = tvseg_search_exact(&sums, &goal, &partition);
        check_result(&sums, &goal, &partition, exact);
        double fast = tvseg_search_fast(&sums, &goal, 1 + random_below(16), &partition);
        CHECK(fast >= exact - 1e-9);
        CHECK(tvseg_search_improve(&sums, &goal, &partition) <= fast + 1e-9);
        check_result(&sums, &goal, &partition, tvseg_search_improve(&sums, &goal, &partition));
        free_steps(&sums);
    }
}

/* The fast search's mean loss for each change, beyond the optimum's. */
static double mean_excess(struct tvseg_goal goal, size_t length)
{
    double excess = 0, changes = 0;
    for (int trial = 0; trial < 10; trial++) {
        struct tvseg_sums sums = draw_steps(2000, length, 2);
        struct tvseg_partition partition;
        double fast = tvseg_search_fast(&sums, &goal, 4, &partition);
        check_result(&sums, &goal, &partition, fast);
        excess += fast - tvseg_search_exact(&sums, &goal, &partition);
        changes += (double)partition.count - 1;
        free(partition.ends);
        free_steps(&sums);
    }
    return excess / changes;
}

static void fast_is_near_the_optimum(void)
{
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 1}, 200), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 2}, 20), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 8, .min_length = 2}, 200), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 60, .min_length = 1}, 20), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 50}, 100), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 10, .min_length = 50}, 100), 0, 0.1);
}

static void threads_change_nothing(void)
{
    struct tvseg_sums sums = draw_steps(200000, 300, 2);
    struct tvseg_goal goal = {.price = 14, .min_length = 2};
    struct tvseg_partition one, many;
    double objective = tvseg_search_fast(&sums, &goal, 4, &one);
    tvseg_threads_set(3);
    CHECK(tvseg_search_fast(&sums, &goal, 4, &many) == objective);
    tvseg_threads_set(1);
    CHECK(one.count == many.count && !memcmp(one.ends, many.ends, one.count * sizeof *one.ends));
    free(one.ends);
    free(many.ends);
    free_steps(&sums);
}

int main(void)
{
    RUN(sums_of_any_run);
    RUN(any_goal_is_met);
    RUN(fast_is_near_the_optimum);
    RUN(threads_change_nothing);
    return check_done();
}
