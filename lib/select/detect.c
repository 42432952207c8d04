#include "select/detect.h"

#include <stdlib.h>

#include "noise/drift.h"
#include "noise/estimate.h"
#include "noise/redundancy.h"
#include "noise/significance.h"
#include "numeric/order.h"
#include "search/partitions.h"
#include "select/lines.h"
#include "select/starts.h"

/* When a change is dropped, the shorter of its two segments is a burst if it has at most
 * 1/BURST_PARTS of their rows.  A burst is clipped like a spike. */
enum { BURST_PARTS = 5 };

/* Dropping up to 1/FEW_PARTS of the changes leaves the noise much as it was. */
enum { FEW_PARTS = 32 };

/* A hypothesis with no change, and with prices.  Measures the signal's redundancy if it is
 * unknown. */
static struct tvseg_hypothesis with_redundancy(struct tvseg_signal *signal)
{
    struct tvseg_hypothesis hypothesis = tvseg_hypothesis_create(signal);
    if (signal->redundancy == 0)
        signal->redundancy = tvseg_redundancy(&hypothesis);
    tvseg_prices_set(&hypothesis, 1);
    return hypothesis;
}

static struct tvseg_span segment_of(const struct tvseg_partition *partition, size_t k)
{
    return (struct tvseg_span){tvseg_partition_start(partition, k), partition->ends[k]};
}

/* If the shorter of the two segments at change k is a burst, clips its rows to the noise around the
 * longer one's fit, and returns true.  Rows that lie much nearer to the segment beyond are spared:
 * they are the start of that one. */
static bool absorb(const struct tvseg_hypothesis *hypothesis,
                   const struct tvseg_partition *partition, size_t k,
                   struct tvseg_segment_fit fit[2])
{
    const struct tvseg_signal *signal = hypothesis->signal;
    size_t start = tvseg_partition_start(partition, k), row = partition->ends[k],
           end = partition->ends[k + 1];
    bool earlier = row - start < end - row;
    size_t first = earlier ? start : row, count = earlier ? row - start : end - row;
    if (count * BURST_PARTS > end - start)
        return false;
    struct tvseg_span longer = segment_of(partition, k + earlier), beyond = longer;
    if (earlier ? k > 0 : k + 2 < partition->count)
        beyond = segment_of(partition, earlier ? k - 1 : k + 2);
    double *residuals = tvseg_resize(NULL, 2 * count, sizeof *residuals),
           *others = residuals + count;
    tvseg_segment_fit(hypothesis, longer.start, longer.end, &fit[0]);
    tvseg_segment_fit(hypothesis, beyond.start, beyond.end, &fit[1]);
    for (size_t j = 0; j < signal->columns; j++) {
        const struct tvseg_channel *channel = &signal->channels[j];
        const struct tvseg_noise *noise = &hypothesis->noise[j];
        if (!channel->y || channel->keeps_spikes || fit->lines[j].readings == 0)
            continue;
        double variance = tvseg_max(fit->lines[j].variance, noise->variance) /
                          (1 - noise->serial * noise->serial);
        double reach = TVSEG_CLIP * sqrt(tvseg_max(variance, channel->jitter));
        signal->residuals(signal, fit, j, first, count, TVSEG_FILTERED, residuals);
        signal->residuals(signal, &fit[1], j, first, count, TVSEG_FILTERED, others);
        for (size_t i = 0; i < count; i++)
            if (fabs(residuals[i]) > reach && !(2 * fabs(others[i]) < fabs(residuals[i])))
                channel->y[(first + i) * channel->stride] +=
                    copysign(reach, residuals[i]) - residuals[i];
    }
    free(residuals);
    return true;
}

/* Looks for a burst at each change of `before` that the hypothesis has dropped. */
static bool absorb_bursts(const struct tvseg_hypothesis *hypothesis,
                          const struct tvseg_partition *before)
{
    struct tvseg_segment_fit fits[] = {tvseg_segment_fit_create(hypothesis->signal),
                                       tvseg_segment_fit_create(hypothesis->signal)};
    bool any = false;
    for (size_t k = 0, kept = 0; k + 1 < before->count; k++) {
        if (before->ends[k] == hypothesis->partition.ends[kept])
            kept++;
        else
            any |= absorb(hypothesis, before, k, fits);
    }
    tvseg_segment_fit_free(&fits[0]);
    tvseg_segment_fit_free(&fits[1]);
    return any;
}

/* Drops insignificant changes, one from each neighbourhood in a round.  While a round drops few,
 * only their neighbours are tested again.  Returns true if a round dropped so many that the caller
 * must place the rest and measure the noise anew. */
static bool drop_insignificant(struct tvseg_signal *signal, struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_partition *partition = &hypothesis->partition;
    struct tvseg_rate *rates = tvseg_chance_rates(hypothesis, false);
    size_t dropped = 0;
    for (bool few = true; few;) {
        struct tvseg_partition before = tvseg_partition_copy(partition);
        dropped = tvseg_keep_significant(rates, partition);
        few = dropped > 0 && dropped <= partition->count / FEW_PARTS;
        if (dropped > 0 && absorb_bursts(hypothesis, &before))
            tvseg_signal_summarise(signal);
        if (few)
            tvseg_chance_rates_update(hypothesis, &before, rates);
        free(before.ends);
    }
    free(rates);
    return dropped > 0;
}

static bool has_row(const struct tvseg_signal *signal, const struct tvseg_segment_fit *fit,
                    size_t row)
{
    double residual = NAN;
    for (size_t j = 0; j < signal->columns && isnan(residual); j++)
        signal->residuals(signal, fit, j, row, 1, TVSEG_FILTERED, &residual);
    return !isnan(residual);
}

/* Moves each change to its final row.  Missing rows join the earlier segment. */
static void place(struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    struct tvseg_partition *partition = &hypothesis->partition;
    bool sloped = false;
    if (signal->sums.cost.stats_size > 0)
        tvseg_hypothesis_move(hypothesis, tvseg_move_centre);
    for (size_t j = 0; j < signal->columns; j++)
        sloped |= hypothesis->columns[j].sloped > 0;
    /* Where drift dominates, the variance is too large to tell a knot from a jump. */
    if (sloped && !tvseg_drift_dominates(hypothesis))
        tvseg_hypothesis_move(hypothesis, tvseg_move_to_knots);
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(signal);
    tvseg_segment_fit(hypothesis, 0, partition->ends[0], &fit);
    for (size_t *end = partition->ends; end + 1 < partition->ends + partition->count; end++)
        while (end[0] + signal->min_length < end[1] && !has_row(signal, &fit, end[0]))
            end[0]++;
    tvseg_segment_fit_free(&fit);
}

/* Places the changes and drops the insignificant ones, until all that are left are significant. */
static void verify(struct tvseg_signal *signal, struct tvseg_hypothesis *hypothesis)
{
    while (hypothesis->partition.count > 1) {
        place(hypothesis);
        if (!drop_insignificant(signal, hypothesis))
            break;
        if (signal->sums.cost.stats_size > 0)
            tvseg_hypothesis_move(hypothesis, tvseg_move_place);
        tvseg_measure(hypothesis);
        if (tvseg_hypothesis_move(hypothesis, tvseg_move_merge) > 0)
            tvseg_measure(hypothesis);
    }
}

struct tvseg_hypothesis tvseg_detect(struct tvseg_signal *signal)
{
    struct tvseg_hypothesis best = with_redundancy(signal);
    if (signal->rows < 2 * signal->min_length)
        return best;
    tvseg_hypothesis_free(&best);
    best = tvseg_best_of_starts(signal);
    verify(signal, &best);
    if (tvseg_drift_find(&best)) {
        tvseg_search_in_drift(&best);
        verify(signal, &best);
    }
    return best;
}

struct tvseg_hypothesis tvseg_detect_given(struct tvseg_signal *signal,
                                           const struct tvseg_partition *partition)
{
    struct tvseg_hypothesis hypothesis = with_redundancy(signal);
    free(hypothesis.partition.ends);
    hypothesis.partition = tvseg_partition_copy(partition);
    tvseg_noise_estimate(&hypothesis);
    tvseg_noise_estimate(&hypothesis);
    return hypothesis;
}
