#include "search/cut.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"
#include "search/partitions.h"

enum {
    MOST_DEPTH = 64, /* of bisection: the bits of a row number */
    BLIND_DEPTH = 3, /* a search with nowhere to start from tries 2³ even steps at least */
};

/* Where a cut gains little, every row is within the margin.  Such a cut matters little too, so the
 * margin is at most this share of its gain. */
static const double MARGIN_OF_GAIN = 0.25;

/* A cut that has been tried, with the statistics on its two sides. */
struct trial {
    size_t row;
    double loss;
    double *left, *right;
};

struct bisection {
    const struct tvseg_cutter *cutter;
    double *work; /* a loss's scratch, then two sets of statistics for each trial in hand */
    size_t start, end;
    double uncut, least;
    size_t best;
};

static struct trial trial_at(const struct bisection *search, size_t slot, size_t row)
{
    const struct tvseg_cost *cost = &search->cutter->sums->cost;
    double *left = search->work + cost->scratch_size + 2 * slot * cost->stats_size;
    return (struct trial){.row = row, .left = left, .right = left + cost->stats_size};
}

static void judge(struct bisection *search, struct trial *trial)
{
    const struct tvseg_cost *cost = &search->cutter->sums->cost;
    trial->loss = cost->loss(cost->context, search->start, trial->row, trial->left, search->work) +
                  cost->loss(cost->context, trial->row, search->end, trial->right, search->work);
    if (trial->loss < search->least) {
        search->least = trial->loss;
        search->best = trial->row;
    }
}

static struct trial try_between(struct bisection *search, size_t slot, const struct trial *low,
                                size_t row, const struct trial *high)
{
    const struct tvseg_sums *sums = search->cutter->sums;
    struct trial trial = trial_at(search, slot, row);
    tvseg_sums_get(sums, low->row, row, trial.left);
    tvseg_sums_get(sums, row, high->row, trial.right);
    tvseg_stats_add(sums->cost.stats_size, trial.left, low->left, trial.left);
    tvseg_stats_add(sums->cost.stats_size, trial.right, high->right, trial.right);
    judge(search, &trial);
    return trial;
}

static bool promising(const struct bisection *search, double loss)
{
    double excess = loss - search->least, gain = search->uncut - search->least;
    return gain > 0 && excess <= search->cutter->margin && excess <= MARGIN_OF_GAIN * gain;
}

/* Tries the rows strictly between two trials, the better half first. */
static void bisect(struct bisection *search, size_t slot, size_t blind, const struct trial *low,
                   const struct trial *high)
{
    if (high->row - low->row < 2 ||
        (blind == 0 && !promising(search, low->loss) && !promising(search, high->loss)))
        return;
    struct trial middle =
        try_between(search, slot, low, low->row + (high->row - low->row) / 2, high);
    bool low_first = low->loss < high->loss;
    blind -= blind > 0;
    bisect(search, slot + 1, blind, low_first ? low : &middle, low_first ? &middle : high);
    bisect(search, slot + 1, blind, low_first ? &middle : low, low_first ? high : &middle);
}

/* The rows just outside the range of a cut, as trials that never win. */
static void fence(const struct bisection *search, struct trial *low, struct trial *high)
{
    const struct tvseg_cutter *cutter = search->cutter;
    *low = trial_at(search, 0, search->start + cutter->min_length - 1);
    *high = trial_at(search, 1, search->end - cutter->min_length + 1);
    low->loss = high->loss = INFINITY;
    tvseg_sums_get(cutter->sums, search->start, low->row, low->left);
    tvseg_sums_get(cutter->sums, high->row, search->end, high->right);
}

/* The best cut of rows start … end − 1, which must have room for one.  `hint` is 0, or a cut that
 * is kept unless another beats it. */
static size_t best_cut(struct bisection *search, size_t start, size_t hint, size_t end)
{
    const struct tvseg_cost *cost = &search->cutter->sums->cost;
    struct trial low, high;
    search->start = start;
    search->end = end;
    search->least = INFINITY;
    search->best = hint ? hint : start + (end - start) / 2;
    fence(search, &low, &high);
    struct trial first = try_between(search, 2, &low, search->best, &high);
    tvseg_stats_add(cost->stats_size, first.left, first.right, low.right);
    search->uncut = cost->loss(cost->context, start, end, low.right, search->work);
    bisect(search, 3, hint ? 0 : BLIND_DEPTH - 1, &low, &first);
    bisect(search, 3, hint ? 0 : BLIND_DEPTH - 1, &first, &high);
    return search->best;
}

/* A move made at every segment of a partition, on all threads. */
struct sweep {
    const struct tvseg_cutter *cutter;
    const struct tvseg_partition *partition;
    const bool *fresh; /* for each segment: it has not been seen */
    void (*move)(const struct sweep *sweep, struct bisection *search, size_t segment);
    size_t parity, stride; /* it is made at the segments whose number leaves this remainder */
    size_t *cuts;          /* the move's result for each segment */
};

static void sweep_part(void *context, size_t first, size_t last)
{
    const struct sweep *sweep = context;
    const struct tvseg_cost *cost = &sweep->cutter->sums->cost;
    size_t doubles = cost->scratch_size + 2 * cost->stats_size * (MOST_DEPTH + 3);
    struct bisection search = {sweep->cutter, .work = tvseg_resize(NULL, doubles, sizeof(double))};
    for (size_t k = first; k < last; k++)
        if (k % sweep->stride == sweep->parity)
            sweep->move(sweep, &search, k);
    free(search.work);
}

static bool *find_fresh(const struct tvseg_partition *seen, const struct tvseg_partition *partition)
{
    bool *fresh = tvseg_alloc(partition->count, sizeof *fresh);
    for (size_t k = 0, at = 0; k < partition->count; k++) {
        while (at < seen->count && seen->ends[at] < partition->ends[k])
            at++;
        fresh[k] = at == seen->count || seen->ends[at] != partition->ends[k] ||
                   tvseg_partition_start(seen, at) != tvseg_partition_start(partition, k);
    }
    return fresh;
}

static void place_end(const struct sweep *sweep, struct bisection *search, size_t k)
{
    const struct tvseg_partition *partition = sweep->partition;
    if (k + 1 < partition->count && (sweep->fresh[k] || sweep->fresh[k + 1]))
        sweep->cuts[k] = best_cut(search, tvseg_partition_start(partition, k), partition->ends[k],
                                  partition->ends[k + 1]);
}

/* Every other change moves while its neighbours stand still, so threads can't change the result. */
void tvseg_cuts_place(const struct tvseg_cutter *cutter, const struct tvseg_partition *seen,
                      struct tvseg_partition *partition)
{
    for (size_t parity = 0; parity < 2 && parity + 1 < partition->count; parity++) {
        bool *fresh = find_fresh(seen, partition);
        tvseg_visit_segments(partition, sweep_part,
                             &(struct sweep){cutter, partition, fresh, place_end, parity,
                                             .stride = 2, .cuts = partition->ends});
        free(fresh);
    }
}

static void propose_cut(const struct sweep *sweep, struct bisection *search, size_t k)
{
    const struct tvseg_partition *partition = sweep->partition;
    size_t start = tvseg_partition_start(partition, k), end = partition->ends[k];
    size_t cut = end;
    if (sweep->fresh[k] && end - start >= 2 * sweep->cutter->min_length)
        cut = best_cut(search, start, 0, end);
    else if (sweep->fresh[k] && k > 0 && k + 1 < partition->count && end - start > 1)
        cut = best_cut(search, tvseg_partition_start(partition, k - 1), start + (end - start) / 2,
                       partition->ends[k + 1]);
    sweep->cuts[k] = start < cut && cut < end ? cut : end;
}

struct tvseg_partition tvseg_cuts_propose(const struct tvseg_cutter *cutter,
                                          const struct tvseg_partition *seen,
                                          const struct tvseg_partition *partition)
{
    bool *fresh = find_fresh(seen, partition);
    struct tvseg_partition cuts = {tvseg_alloc(partition->count, sizeof(size_t)), partition->count};
    tvseg_visit_segments(
        partition, sweep_part,
        &(struct sweep){cutter, partition, fresh, propose_cut, .stride = 1, .cuts = cuts.ends});
    struct tvseg_partition proposal = tvseg_partition_union(partition, &cuts);
    free(cuts.ends);
    free(fresh);
    return proposal;
}
