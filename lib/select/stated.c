/* The noise can be measured only once the changes are known, and they can be found only once it is.
 * So the search starts from a low estimate, which finds too many, and the two then take turns.
 * Real changes leave quiet residuals and stay; false ones raise the price until they go. */
#include "select/stated.h"

#include <stdlib.h>
#include <string.h>

#include "numeric/order.h"
#include "search/choose.h"
#include "search/cut.h"
#include "search/partitions.h"
#include "select/judge.h"
#include "select/present.h"
#include "select/transitions.h"

enum {
    MOST_ROUNDS = 24,
    MOST_SEARCHES = 4, /* after which the price may only rise, so that the turns end */
    BEAM = 8,
    /* From here on correlations are most of a full covariance's parameters, and their price can
     * hide a change in a few levels.  So a search without them is made as well. */
    MANY_RESPONSES = 6,
};

/* A price that has fallen by less than this factor would find little that is new. */
static const double CHEAPER = 0.85;

/* Noise that is wider by less than this factor hardly moves the chance of a false change. */
static const double LOUD = 1.1;

/* The price of a change in each response, in the response's own units. */
static void note_prices(const struct tvseg_judge *judge, double price, double *prices)
{
    for (size_t j = 0; j < judge->design.responses; j++)
        prices[j] = judge->variances ? price * judge->variances[j] : price;
}

static bool any_cheaper(size_t count, const double *now, const double *before)
{
    for (size_t j = 0; j < count; j++)
        if (now[j] < CHEAPER * before[j])
            return true;
    return false;
}

/* Drops the changes that no longer pay, and returns whether there were any. */
static bool prune(const struct tvseg_judge *judge, const struct tvseg_goal *goal,
                  struct tvseg_partition *partition)
{
    size_t before = partition->count;
    if (judge->sums.cost.stats_size > 0)
        tvseg_search_prune(&judge->sums, goal, partition);
    else if (before > 1)
        tvseg_choose_by_price(&judge->sums, goal, BEAM, partition);
    return partition->count < before;
}

/* Leaves the judge having heard the partition.  Returns the last price. */
static double take_turns(struct tvseg_judge *judge, struct tvseg_partition *partition)
{
    size_t p = judge->design.responses, searches = 1;
    double *searched = tvseg_alloc(2 * p, sizeof *searched), *prices = searched + p;
    struct tvseg_goal goal = {0, tvseg_judge_price(judge, 1), judge->min_length};
    note_prices(judge, goal.price, searched);
    tvseg_likelihood_search(&judge->sums, &goal, partition);
    for (size_t round = 0;; round++) {
        tvseg_judge_hear(judge, partition);
        goal.price = tvseg_judge_price(judge, partition->count);
        note_prices(judge, goal.price, prices);
        if (searches < MOST_SEARCHES && any_cheaper(p, prices, searched)) {
            searches++;
            memcpy(searched, prices, p * sizeof *prices);
            free(partition->ends);
            tvseg_likelihood_search(&judge->sums, &goal, partition);
        } else if (round == MOST_ROUNDS || !prune(judge, &goal, partition)) {
            break;
        }
    }
    free(searched);
    return goal.price;
}

static double gain_of_cutting(const struct tvseg_sums *sums,
                              const struct tvseg_partition *partition, size_t first, size_t last,
                              double *work)
{
    double gain =
        tvseg_sums_loss(sums, tvseg_partition_start(partition, first), partition->ends[last], work);
    for (size_t k = first; k <= last; k++)
        gain -=
            tvseg_sums_loss(sums, tvseg_partition_start(partition, k), partition->ends[k], work);
    return gain;
}

/* What the change that ends segment k gains, alone or as one of a pair, against the noise around
 * it; infinite where that is no louder than elsewhere. */
static double local_gain(const struct tvseg_judge *judge, const struct tvseg_partition *partition,
                         size_t k, double *work)
{
    double discount = tvseg_judge_local_discount(judge, k);
    if (discount < LOUD)
        return INFINITY;
    double gain = gain_of_cutting(&judge->sums, partition, k, k + 1, work);
    if (k > 0)
        gain = fmin(gain, gain_of_cutting(&judge->sums, partition, k - 1, k + 1, work) / 2);
    if (k + 2 < partition->count)
        gain = fmin(gain, gain_of_cutting(&judge->sums, partition, k, k + 2, work) / 2);
    return gain / discount;
}

/* Drops changes that don't pay there, but never two neighbours at once.  Returns whether there were
 * any. */
static bool drop_in_loud_stretches(const struct tvseg_judge *judge, double price,
                                   struct tvseg_partition *partition)
{
    const struct tvseg_cost *cost = &judge->sums.cost;
    size_t changes = partition->count - 1, kept = 0;
    double *gains = tvseg_alloc(changes + cost->stats_size + cost->scratch_size, sizeof *gains);
    bool dropped = false;
    for (size_t k = 0; k < changes; k++)
        gains[k] = local_gain(judge, partition, k, gains + changes);
    for (size_t k = 0; k < changes; k++) {
        dropped = !dropped && gains[k] < price && (k + 1 == changes || gains[k] <= gains[k + 1]);
        if (!dropped)
            partition->ends[kept++] = partition->ends[k];
    }
    partition->ends[kept] = partition->ends[changes];
    partition->count = kept + 1;
    free(gains);
    return kept < changes;
}

static struct tvseg_partition select_changes(const struct tvseg_family *family,
                                             const struct tvseg_design *design, size_t min_length)
{
    if (design->rows / 2 < tvseg_more(family->min_length(design), min_length))
        return tvseg_partition_grid(design->rows, design->rows + 1);
    struct tvseg_judge judge;
    struct tvseg_partition partition;
    tvseg_judge_open(&judge, family, design, min_length);
    judge.min_length = tvseg_fewer(judge.min_length, design->rows / 2);
    double price = take_turns(&judge, &partition);
    bool quick = judge.sums.cost.stats_size > 0;
    for (size_t round = 0; round < MOST_ROUNDS && drop_in_loud_stretches(&judge, price, &partition);
         round++) {
        if (quick)
            tvseg_cuts_place(&(struct tvseg_cutter){&judge.sums, judge.min_length, price},
                             &(struct tvseg_partition){0}, &partition);
        tvseg_judge_hear(&judge, &partition);
    }
    if (quick)
        tvseg_drop_transitions(&judge, price, &partition);
    tvseg_judge_close(&judge);
    return partition;
}

void tvseg_select_stated(const struct tvseg_family *family, const struct tvseg_design *design,
                         size_t min_length, struct tvseg_partition *partition)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design present = tvseg_present_rows(design, &pool);
    *partition = select_changes(family, &present, min_length);
    if (family->spread == TVSEG_SPREAD_FULL && design->responses >= MANY_RESPONSES) {
        struct tvseg_partition plain = select_changes(
            &tvseg_diagonal, &present, tvseg_more(min_length, family->min_length(design)));
        if (plain.count > partition->count) {
            free(partition->ends);
            *partition = plain;
        } else {
            free(plain.ends);
        }
    }
    tvseg_present_to_whole(design, partition->ends, partition->count);
    tvseg_pool_free(&pool);
}
