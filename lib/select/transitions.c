#include "select/transitions.h"

#include <stdlib.h>

/* A row that is left out is charged as one 2 σ out, so that no more are than need be. */
static const double ODD_ROW = 2;
/* A real change loses a little of its gain with the rows that are trimmed. */
static const double TRIMMED_SHARE = 0.8;

struct pruning {
    const struct tvseg_sums *sums;
    size_t lags, min_length;
    double price, *work;
};

static double loss_of(const struct pruning *pruning, size_t start, size_t end)
{
    return tvseg_sums_loss(pruning->sums, start, end, pruning->work);
}

/* The least loss of three segments as two, with a few rows of the middle one left out between them
 * at `row_loss` each.  `cut` receives the first of those rows. */
static double loss_as_two(const struct pruning *pruning, const size_t bounds[4], double row_loss,
                          size_t *cut)
{
    size_t length = bounds[2] - bounds[1];
    double *after = tvseg_alloc(length + 1, sizeof *after), least = INFINITY;
    for (size_t i = length + 1; i-- > 0;) {
        after[i] = loss_of(pruning, bounds[1] + i, bounds[3]);
        double before = loss_of(pruning, bounds[0], bounds[1] + i);
        for (size_t left_out = 0; left_out <= pruning->lags && i + left_out <= length; left_out++) {
            double loss = before + (double)left_out * row_loss + after[i + left_out];
            if (loss < least) {
                least = loss;
                *cut = bounds[1] + i;
            }
        }
    }
    free(after);
    return least;
}

/* Whether the middle one of three segments is no more than a change at `*cut`. */
static bool holds_a_jump(const struct pruning *pruning, const size_t bounds[4], size_t *cut)
{
    size_t length = bounds[2] - bounds[1];
    if (length >= 2 * pruning->min_length)
        return false;
    double own = loss_of(pruning, bounds[1], bounds[2]);
    double as_three =
        loss_of(pruning, bounds[0], bounds[1]) + own + loss_of(pruning, bounds[2], bounds[3]);
    return loss_as_two(pruning, bounds, own / (double)length + ODD_ROW, cut) <
           as_three + pruning->price;
}

static void close_jumps(const struct pruning *pruning, struct tvseg_partition *partition)
{
    size_t *ends = partition->ends, kept = 1;
    for (size_t k = 1; k < partition->count; k++) {
        size_t start = tvseg_partition_start(partition, kept - 1), cut = 0;
        if (k + 1 < partition->count &&
            holds_a_jump(pruning, (size_t[]){start, ends[kept - 1], ends[k], ends[k + 1]}, &cut))
            ends[kept - 1] = cut;
        else
            ends[kept++] = ends[k];
    }
    partition->count = kept;
}

/* Whether a change still pays without the rows next to its neighbours. */
static bool pays_when_trimmed(const struct pruning *pruning, size_t start, size_t change,
                              size_t end)
{
    if (start > 0)
        start += pruning->lags;
    if (end < pruning->sums->cost.rows)
        end -= pruning->lags;
    double gain = loss_of(pruning, start, end) - loss_of(pruning, start, change) -
                  loss_of(pruning, change, end);
    return gain >= TRIMMED_SHARE * pruning->price;
}

void tvseg_drop_transitions(const struct tvseg_judge *judge, double price,
                            struct tvseg_partition *partition)
{
    const struct tvseg_design *design = &judge->design;
    const struct tvseg_cost *cost = &judge->sums.cost;
    size_t lags = (design->regressors - design->intercept) / design->responses;
    if (lags == 0 || lags >= judge->min_length)
        return;
    struct pruning pruning = {&judge->sums, lags, judge->min_length, price,
                              tvseg_alloc(cost->stats_size + cost->scratch_size, sizeof(double))};
    close_jumps(&pruning, partition);
    size_t *ends = partition->ends, kept = 0;
    for (size_t k = 0; k < partition->count; k++)
        if (k + 1 == partition->count ||
            pays_when_trimmed(&pruning, tvseg_partition_start(partition, kept), ends[k],
                              ends[k + 1]))
            ends[kept++] = ends[k];
    partition->count = kept;
    free(pruning.work);
}
