#include "select/evidence.h"

#include <stdlib.h>

#include "noise/significance.h"
#include "numeric/order.h"
#include "search/partitions.h"
#include "search/split.h"

/* Above this correlation, which doubles the variance of a mean, the user is warned.  The tests
 * allow for it, but only if the noise is AR(1). */
static const double TROUBLING_SERIAL = 1.0 / 3;

/* If each loss takes an iterative fit, an interval is sought within this many rows on each side. */
enum { REFITTED_ROWS = 500 };

/* If change k is not significant, tests it as a change of correlation.  That is a second test, so
 * its rate is doubled.  If it is still the lower one, it replaces `rate`, and the result is
 * true. */
static bool is_of_correlation(const struct tvseg_hypothesis *hypothesis,
                              const struct tvseg_correlation *correlation, size_t k,
                              struct tvseg_rate *rate)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    double rows = hypothesis->typical_length;
    if (!correlation->u ||
        tvseg_rate_in(*rate, (double)hypothesis->signal->rows) <= TVSEG_SIGNIFICANCE)
        return false;
    struct tvseg_rate other =
        tvseg_correlation_rate(correlation, tvseg_partition_start(partition, k), partition->ends[k],
                               partition->ends[k + 1], partition->count > 2);
    other = (struct tvseg_rate){2 * other.once, 2 * other.per_row};
    bool lower = tvseg_rate_in(other, rows) < tvseg_rate_in(*rate, rows);
    *rate = lower ? other : *rate;
    return lower;
}

struct tvseg_rate *tvseg_evidence_rates(const struct tvseg_hypothesis *hypothesis,
                                        const struct tvseg_correlation *correlation, bool precise)
{
    struct tvseg_rate *rates = tvseg_chance_rates(hypothesis, precise);
    for (size_t k = 0; k + 1 < hypothesis->partition.count; k++)
        is_of_correlation(hypothesis, correlation, k, &rates[k]);
    return rates;
}

struct weighing {
    const struct tvseg_design *design;
    const struct tvseg_hypothesis *hypothesis;
    const struct tvseg_correlation *correlation;
    struct tvseg_rate *rates;
    struct tvseg_evidence *evidence;
};

/* The interval holds the change itself, and any missing rows next to it. */
static void locate(const struct weighing *weighing, const struct tvseg_sums *sums, size_t k)
{
    const struct tvseg_partition *partition = &weighing->hypothesis->partition;
    size_t row = partition->ends[k], before = row - tvseg_partition_start(partition, k);
    size_t after = partition->ends[k + 1] - row;
    if (sums->cost.stats_size == 0) {
        before = tvseg_fewer(before, REFITTED_ROWS);
        after = tvseg_fewer(after, REFITTED_ROWS);
    }
    struct tvseg_goal goal = tvseg_hypothesis_goal(weighing->hypothesis);
    goal.min_length = tvseg_fewer(tvseg_fewer(before, after), goal.min_length);
    struct tvseg_splitter splitter = tvseg_splitter_create(sums, &goal);
    struct tvseg_location location = tvseg_split_locate(&splitter, row - before, row, row + after);
    tvseg_splitter_free(&splitter);
    size_t low = tvseg_fewer(location.low, row), high = tvseg_more(location.high, row);
    while (low > 1 && !tvseg_design_has_row(weighing->design, low - 1))
        low--;
    while (high + 1 < sums->cost.rows && !tvseg_design_has_row(weighing->design, high))
        high++;
    weighing->evidence->start_low[k + 1] = low;
    weighing->evidence->start_high[k + 1] = high;
}

static void weigh_changes(void *context, size_t first, size_t last)
{
    const struct weighing *weighing = context;
    const struct tvseg_hypothesis *hypothesis = weighing->hypothesis;
    struct tvseg_sums sums = tvseg_hypothesis_sums(hypothesis);
    for (size_t k = first; k < last && k + 1 < hypothesis->partition.count; k++) {
        bool joint = is_of_correlation(hypothesis, weighing->correlation, k, &weighing->rates[k]);
        locate(weighing, joint ? &weighing->correlation->sums : &sums, k);
    }
}

struct tvseg_evidence tvseg_evidence_of(const struct tvseg_design *design,
                                        const struct tvseg_hypothesis *hypothesis,
                                        const struct tvseg_correlation *correlation)
{
    size_t count = hypothesis->partition.count;
    struct tvseg_evidence evidence = {.p_value = tvseg_alloc(count, sizeof(double)),
                                      .start_low = tvseg_alloc(count, sizeof(size_t)),
                                      .start_high = tvseg_alloc(count, sizeof(size_t))};
    struct weighing weighing = {design, hypothesis, correlation,
                                tvseg_chance_rates(hypothesis, true), &evidence};
    tvseg_visit_segments(&hypothesis->partition, weigh_changes, &weighing);
    evidence.p_value[0] = NAN;
    tvseg_p_values(weighing.rates, count - 1, design->rows, evidence.p_value + 1);
    for (size_t j = 0; j < hypothesis->signal->columns && count > 1; j++)
        if (hypothesis->columns[j].measured.serial >
            tvseg_max(evidence.serial_correlation, TROUBLING_SERIAL))
            evidence.serial_correlation = hypothesis->columns[j].measured.serial;
    free(weighing.rates);
    return evidence;
}

void tvseg_evidence_free(struct tvseg_evidence *evidence)
{
    free(evidence->p_value);
    free(evidence->start_low);
    free(evidence->start_high);
    free(evidence->shift);
    free(evidence->shift_error);
    *evidence = (struct tvseg_evidence){0};
}
