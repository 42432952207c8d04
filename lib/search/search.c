#include "search/search.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "search/choose.h"
#include "search/cut.h"
#include "search/merge.h"
#include "search/partitions.h"

enum {
    SAMPLED_GAINS = 31,
    BEAM = 32,       /* more starts than this compete only where none is much of a change */
    MOST_ROUNDS = 8, /* of improvement; two or three are usual */
    /* A search by count chooses among this many candidates for each segment, and some spare, */
    CANDIDATES_PER_SEGMENT = 4,
    SPARE_CANDIDATES = 256,
    RUNS_PER_CANDIDATE = 32, /* which come from about so many runs each */
};

/* A candidate is not yet at its best row, so it is kept on this share of what the price asks beyond
 * the usual gain. */
static const double CANDIDATE_SHARE = 1.0 / 3;
/* A price is some ten units of log-likelihood, and a margin of five seldom misses. */
static const double MARGIN_SHARE = 0.5;

static const struct tvseg_partition NOTHING_SEEN = {0};

static double choose(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                     const struct tvseg_partition *guide, struct tvseg_partition *candidates)
{
    if (goal->segments > 0)
        return tvseg_choose_by_count(sums, goal, guide, candidates);
    return tvseg_choose_by_price(sums, goal, guide ? BEAM : SIZE_MAX, candidates);
}

/* A series shorter than the least length is one segment all the same. */
static struct tvseg_goal attainable(const struct tvseg_sums *sums, struct tvseg_goal goal)
{
    if (goal.min_length > sums->cost.rows)
        goal.min_length = sums->cost.rows;
    return goal;
}

double tvseg_search_exact(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          struct tvseg_partition *partition)
{
    struct tvseg_goal aim = attainable(sums, *goal);
    *partition = tvseg_partition_grid(sums->cost.rows, 1);
    return choose(sums, &aim, NULL, partition);
}

/* The goal's price, or else the highest at which each of these changes would pay. */
static double going_price(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                          const struct tvseg_partition *partition)
{
    if (goal->segments == 0)
        return goal->price;
    double *gains = tvseg_change_gains(sums, partition), least = INFINITY;
    for (size_t i = 0; i + 1 < partition->count; i++)
        least = fmin(least, gains[i]);
    free(gains);
    return fmax(least, 0);
}

/* Rounds of placing the changes, proposing more and choosing among all, each of which looks only
 * at the segments that the last one made.  The changes have been placed as in `placed`, and
 * cuts have been proposed in the segments of `searched`. */
static double improve(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                      const struct tvseg_partition *placed, const struct tvseg_partition *searched,
                      struct tvseg_partition *partition)
{
    struct tvseg_cutter cutter = {sums, goal->min_length,
                                  MARGIN_SHARE * going_price(sums, goal, partition)};
    struct tvseg_partition seen = tvseg_partition_copy(searched);
    double objective = INFINITY;
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        tvseg_cuts_place(&cutter, round == 0 ? placed : &seen, partition);
        struct tvseg_partition chosen = tvseg_cuts_propose(&cutter, &seen, partition);
        objective = choose(sums, goal, partition, &chosen);
        free(seen.ends);
        seen = *partition;
        *partition = chosen;
        if (tvseg_partition_equal(&seen, partition))
            break;
    }
    free(seen.ends);
    return objective;
}

double tvseg_search_improve(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                            struct tvseg_partition *partition)
{
    struct tvseg_goal aim = attainable(sums, *goal);
    if (aim.segments == 0)
        tvseg_choose_by_price(sums, &aim, BEAM, partition);
    return improve(sums, &aim, &NOTHING_SEEN, &NOTHING_SEEN, partition);
}

void tvseg_search_prune(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                        struct tvseg_partition *partition)
{
    struct tvseg_goal aim = attainable(sums, *goal);
    struct tvseg_partition found = tvseg_partition_copy(partition);
    tvseg_choose_by_price(sums, &aim, BEAM, partition);
    if (partition->count < found.count)
        improve(sums, &aim, &found, &found, partition);
    free(found.ends);
}

static void place_candidates(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                             size_t grain, struct tvseg_partition *candidates)
{
    struct tvseg_cutter cutter = {sums, tvseg_fewer(grain, goal->min_length),
                                  MARGIN_SHARE * going_price(sums, goal, candidates)};
    tvseg_cuts_place(&cutter, &NOTHING_SEEN, candidates);
}

/* The median gain of a cut between two runs, which is about half the parameters where nothing
 * changes. */
static double usual_gain(const struct tvseg_sums *sums, size_t grain)
{
    size_t pairs = tvseg_fewer(sums->cost.rows / (2 * grain), SAMPLED_GAINS);
    double *work = tvseg_alloc(sums->cost.stats_size + sums->cost.scratch_size, sizeof *work);
    double gains[SAMPLED_GAINS];
    for (size_t i = 0; i < pairs; i++) {
        size_t start = i * (sums->cost.rows / pairs), middle = start + grain, end = middle + grain;
        gains[i] = tvseg_sums_loss(sums, start, end, work) -
                   tvseg_sums_loss(sums, start, middle, work) -
                   tvseg_sums_loss(sums, middle, end, work);
    }
    free(work);
    return gsl_stats_median(gains, 1, pairs);
}

static double search_by_price(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                              size_t grain, struct tvseg_partition *partition)
{
    double usual = tvseg_clamp(usual_gain(sums, grain), 0, goal->price / 2);
    struct tvseg_partition candidates =
        tvseg_merge_below(sums, grain, usual + CANDIDATE_SHARE * (goal->price - usual));
    place_candidates(sums, goal, grain, &candidates);
    *partition = tvseg_partition_copy(&candidates);
    tvseg_choose_by_price(sums, goal, BEAM, partition);
    double objective = improve(sums, goal, &candidates, &NOTHING_SEEN, partition);
    free(candidates.ends);
    return objective;
}

/* Merging runs of at least the least length, down to the count, gives a guide that meets the goal.
 * The candidates are where that merging stood a little earlier, or a finer one. */
static double search_by_count(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                              size_t grain, struct tvseg_partition *partition)
{
    size_t rows = sums->cost.rows;
    size_t wanted = CANDIDATES_PER_SEGMENT * goal->segments + SPARE_CANDIDATES;
    if (grain < rows / (RUNS_PER_CANDIDATE * wanted))
        grain = rows / (RUNS_PER_CANDIDATE * wanted);
    if (grain > rows / goal->segments)
        grain = rows / goal->segments;
    struct tvseg_partition candidates = tvseg_partition_grid(rows, grain);
    tvseg_merge_down_to(sums, wanted, &candidates);
    place_candidates(sums, goal, grain, &candidates);
    struct tvseg_partition guide = grain >= goal->min_length
                                       ? tvseg_partition_copy(&candidates)
                                       : tvseg_partition_grid(rows, goal->min_length);
    tvseg_merge_down_to(sums, goal->segments, &guide);
    *partition = tvseg_partition_union(&candidates, &guide);
    tvseg_choose_by_count(sums, goal, &guide, partition);
    free(guide.ends);
    free(candidates.ends);
    return improve(sums, goal, &NOTHING_SEEN, &NOTHING_SEEN, partition);
}

double tvseg_search_fast(const struct tvseg_sums *sums, const struct tvseg_goal *goal, size_t grain,
                         struct tvseg_partition *partition)
{
    struct tvseg_goal aim = attainable(sums, *goal);
    return aim.segments > 0 ? search_by_count(sums, &aim, grain, partition)
                            : search_by_price(sums, &aim, grain, partition);
}
