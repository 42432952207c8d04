#include "search/search.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "numeric/order.h"
#include "search/choose.h"
#include "search/partitions.h"
#include "search/sweep.h"
#include "search/thin.h"

enum {
    BEAM = 32,       /* more starts than this compete only where all changes are faint */
    MOST_ROUNDS = 8, /* of improvement; two or three are usual */
    /* A search by count chooses among this many candidates for each segment, and some spare, */
    CANDIDATES_PER_SEGMENT = 4,
    SPARE_CANDIDATES = 256,
    RUNS_PER_CANDIDATE = 32, /* which come from about so many runs each */
};

struct tvseg_partition tvseg_search_exact(const struct tvseg_sums *sums,
                                          const struct tvseg_goal *goal)
{
    size_t rows = sums->cost.rows;
    if (rows < 2 * goal->min_length)
        return tvseg_partition_grid(rows, rows);
    struct tvseg_partition partition = tvseg_partition_grid(rows, 1);
    if (goal->segments > 0)
        tvseg_choose_by_count(sums, goal, NULL, &partition);
    else
        tvseg_choose_by_price(sums, goal, SIZE_MAX, &partition);
    return partition;
}

/* The goal, with the highest price at which each of these changes would pay. */
static struct tvseg_goal at_going_price(const struct tvseg_sums *sums, struct tvseg_goal goal,
                                        const struct tvseg_partition *partition)
{
    double *gains = tvseg_change_gains(sums, 0, partition);
    goal.price = INFINITY;
    for (size_t k = 0; k + 1 < partition->count; k++)
        goal.price = tvseg_clamp(gains[k], 0, goal.price);
    free(gains);
    return goal;
}

/* Rounds of placing the changes, proposing more, and choosing among them all. */
static void improve_by_count(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                             struct tvseg_partition *partition)
{
    struct tvseg_goal priced = at_going_price(sums, *goal, partition);
    for (size_t round = 0, settled = 0; round < MOST_ROUNDS && !settled; round++) {
        tvseg_sweep(sums, &priced, tvseg_move_place, partition);
        struct tvseg_partition chosen = tvseg_partition_copy(partition);
        tvseg_sweep(sums, &priced, tvseg_move_propose, &chosen);
        tvseg_choose_by_count(sums, goal, partition, &chosen);
        settled = tvseg_partition_equal(&chosen, partition);
        free(partition->ends);
        *partition = chosen;
    }
}

void tvseg_search_improve(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          struct tvseg_partition *partition)
{
    if (goal->segments > 1)
        improve_by_count(sums, goal, partition);
    else if (goal->segments == 0)
        tvseg_sweep(sums, goal, tvseg_move_polish, partition);
}

/* The guide is a grid of runs, none shorter than the least length, thinned down to the count, so it
 * meets the goal.  The candidates are a grid at least as fine, thinned less far. */
static struct tvseg_partition start_by_count(const struct tvseg_sums *sums,
                                             const struct tvseg_goal *goal, size_t grain)
{
    size_t rows = sums->cost.rows;
    size_t wanted = CANDIDATES_PER_SEGMENT * goal->segments + SPARE_CANDIDATES;
    grain =
        tvseg_fewer(tvseg_more(grain, rows / (RUNS_PER_CANDIDATE * wanted)), rows / goal->segments);
    struct tvseg_partition candidates = tvseg_partition_grid(rows, grain);
    tvseg_thin_down_to(sums, wanted, &candidates);
    struct tvseg_goal placing = at_going_price(sums, *goal, &candidates);
    placing.min_length = tvseg_fewer(grain, goal->min_length);
    tvseg_sweep(sums, &placing, tvseg_move_place, &candidates);
    struct tvseg_partition guide = grain >= goal->min_length
                                       ? tvseg_partition_copy(&candidates)
                                       : tvseg_partition_grid(rows, goal->min_length);
    tvseg_thin_down_to(sums, goal->segments, &guide);
    struct tvseg_partition partition = tvseg_partition_union(&candidates, &guide);
    tvseg_choose_by_count(sums, goal, &guide, &partition);
    free(guide.ends);
    free(candidates.ends);
    return partition;
}

/* Merging keeps segments no shorter than the grain, but ignores the least length.  If that is
 * longer, PELT chooses among the changes that merging leaves. */
static struct tvseg_partition start_by_price(const struct tvseg_sums *sums,
                                             const struct tvseg_goal *goal, size_t grain)
{
    struct tvseg_goal rough = {0, TVSEG_UNPLACED_SHARE * goal->price,
                               tvseg_fewer(grain, goal->min_length)};
    struct tvseg_partition partition = tvseg_sweep_grains(sums, &rough, grain);
    for (size_t before = SIZE_MAX; partition.count < before / 2;) {
        before = partition.count;
        tvseg_sweep(sums, &rough, tvseg_move_merge, &partition);
    }
    if (grain < goal->min_length) {
        tvseg_sweep(sums, &rough, tvseg_move_place, &partition);
        tvseg_choose_by_price(sums, goal, BEAM, &partition);
    }
    return partition;
}

struct tvseg_partition tvseg_search(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                                    size_t grain)
{
    size_t rows = sums->cost.rows;
    if (rows < 2 * goal->min_length || goal->segments == 1)
        return tvseg_partition_grid(rows, rows);
    struct tvseg_partition partition =
        goal->segments > 0 ? start_by_count(sums, goal, grain) : start_by_price(sums, goal, grain);
    tvseg_search_improve(sums, goal, &partition);
    return partition;
}

double tvseg_search_objective(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                              const struct tvseg_partition *partition)
{
    double *scratch = tvseg_sums_scratch(sums);
    double total = goal->price * (double)(partition->count - 1);
    for (size_t k = 0; k < partition->count; k++)
        total +=
            tvseg_sums_loss(sums, tvseg_partition_start(partition, k), partition->ends[k], scratch);
    free(scratch);
    return total;
}
