/* The searches, on a cost of the test's own: squares about the mean. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "search/partitions.h"
#include "search/search.h"
#include "search/sweep.h"
#include "support/check.h"
#include "support/random.h"

static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const double *y = context;
    stats[0] = stats[1] = 0;
    for (size_t t = start; t < end; t++) {
        stats[0] += y[t];
        stats[1] += y[t] * y[t];
    }
}

static void squares(const void *context, size_t count, const struct tvseg_span *spans,
                    const double *stats, double *scratch, double *losses)
{
    (void)context, (void)scratch;
    for (size_t i = 0; i < count; i++, stats += 2)
        losses[i] = (stats[1] - stats[0] * stats[0] / (double)(spans[i].end - spans[i].start)) / 2;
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
    tvseg_sums_build(&sums, &(struct tvseg_cost){y, rows, 2, 0, 32, summarise, .losses = squares});
    return sums;
}

static void free_steps(struct tvseg_sums *sums)
{
    free((void *)sums->cost.context);
    tvseg_sums_free(sums);
}

/* Checks that the partition meets the goal, and returns its objective, from the rows alone. */
static double check_result(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           const struct tvseg_partition *partition)
{
    double total = goal->price * (double)(partition->count - 1);
    for (size_t k = 0; k < partition->count; k++) {
        size_t start = tvseg_partition_start(partition, k), end = partition->ends[k];
        double stats[2];
        CHECK(end >= start + goal->min_length || partition->count == 1);
        summarise(sums->cost.context, start, end, stats);
        total += tvseg_cost_loss(&sums->cost, start, end, stats, NULL);
    }
    CHECK(partition->ends[partition->count - 1] == sums->cost.rows);
    CHECK(goal->segments == 0 || partition->count == goal->segments);
    CHECK_NEAR(tvseg_search_objective(sums, goal, partition), total, 1e-6);
    return total;
}

/* The statistics of a span are its bounds, which join only in order. */
static void bounds(const void *context, size_t start, size_t end, double *stats)
{
    (void)context;
    stats[0] = (double)start;
    stats[1] = (double)end;
}

static void join_bounds(const void *context, size_t count, ptrdiff_t step, const double *a,
                        const double *b, double *joined)
{
    (void)context, (void)step;
    CHECK(count == 1);
    joined[0] = a[1] == b[0] ? a[0] : NAN;
    joined[1] = b[1];
}

static void any_span_is_joined_in_order(void)
{
    for (int trial = 0; trial < 2000; trial++) {
        size_t rows = 1 + random_below(300), end = 1 + random_below(rows),
               start = random_below(end);
        struct tvseg_sums sums;
        double stats[2], scratch[2];
        tvseg_sums_build(&sums,
                         &(struct tvseg_cost){NULL, rows, 2, 0, 4, bounds, .join = join_bounds});
        tvseg_sums_get(&sums, start, end, stats, scratch);
        CHECK(stats[0] == (double)start && stats[1] == (double)end);
        tvseg_sums_free(&sums);
    }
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
        struct tvseg_partition best = tvseg_search_exact(&sums, &goal);
        struct tvseg_partition found = tvseg_search(&sums, &goal, 1 + random_below(16));
        double fast = check_result(&sums, &goal, &found);
        CHECK(fast >= check_result(&sums, &goal, &best) - 1e-9);
        tvseg_search_improve(&sums, &goal, &found);
        CHECK(check_result(&sums, &goal, &found) <= fast + 1e-9);
        free(best.ends);
        free(found.ends);
        free_steps(&sums);
    }
}

/* The fast search's mean loss for each change, beyond the optimum's. */
static double mean_excess(struct tvseg_goal goal, size_t length)
{
    double excess = 0, changes = 0;
    for (int trial = 0; trial < 10; trial++) {
        struct tvseg_sums sums = draw_steps(2000, length, 2);
        struct tvseg_partition found = tvseg_search(&sums, &goal, 4);
        struct tvseg_partition best = tvseg_search_exact(&sums, &goal);
        excess += check_result(&sums, &goal, &found) - check_result(&sums, &goal, &best);
        changes += (double)best.count - 1;
        free(found.ends);
        free(best.ends);
        free_steps(&sums);
    }
    return excess / changes;
}

/* Beside a price of 9.  Where changes are few or must lie far apart, one local optimum moves the
 * mean a long way. */
static void fast_is_near_the_optimum(void)
{
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 1}, 200), 0, 0.5);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 2}, 20), 0, 0.25);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 8, .min_length = 2}, 200), 0, 1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 60, .min_length = 1}, 20), 0, 0.1);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.price = 9, .min_length = 50}, 100), 0, 4);
    CHECK_NEAR(mean_excess((struct tvseg_goal){.segments = 10, .min_length = 50}, 100), 0, 2);
}

static void threads_change_nothing(void)
{
    struct tvseg_sums sums = draw_steps(200000, 300, 2);
    struct tvseg_goal goal = {.price = 14, .min_length = 2};
    struct tvseg_partition one = tvseg_search(&sums, &goal, 4);
    tvseg_threads_set(3);
    struct tvseg_partition many = tvseg_search(&sums, &goal, 4);
    tvseg_threads_set(1);
    CHECK(one.count == many.count && !memcmp(one.ends, many.ends, one.count * sizeof *one.ends));
    free(one.ends);
    free(many.ends);
    free_steps(&sums);
}

static void squares_from_rows(const void *context, size_t count, const struct tvseg_span *spans,
                              const double *stats, double *scratch, double *losses)
{
    (void)stats;
    for (size_t i = 0; i < count; i++) {
        summarise(context, spans[i].start, spans[i].end, scratch);
        squares(context, 1, spans + i, scratch, NULL, losses + i);
    }
}

/* A cost with no statistics passes over the changes that are beyond doubt. */
static void merging_keeps_the_same_changes_without_statistics(void)
{
    for (int trial = 0; trial < 50; trial++) {
        struct tvseg_sums sums = draw_steps(1000, 40, 3);
        struct tvseg_sums bare = {.cost = {sums.cost.context, sums.cost.rows, .scratch_size = 2,
                                           .losses = squares_from_rows}};
        struct tvseg_goal goal = {0, 6, 1};
        struct tvseg_partition with = tvseg_search(&sums, &(struct tvseg_goal){0, 3, 1}, 1);
        struct tvseg_partition without = tvseg_partition_copy(&with);
        size_t before = with.count;
        tvseg_sweep(&sums, &goal, tvseg_move_merge, &with);
        tvseg_sweep(&bare, &goal, tvseg_move_merge, &without);
        CHECK(with.count < before && tvseg_partition_equal(&with, &without));
        free(with.ends);
        free(without.ends);
        free_steps(&sums);
    }
}

int main(void)
{
    RUN(any_span_is_joined_in_order);
    RUN(any_goal_is_met);
    RUN(fast_is_near_the_optimum);
    RUN(merging_keeps_the_same_changes_without_statistics);
    RUN(threads_change_nothing);
    return check_done();
}
