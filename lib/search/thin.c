#include "search/thin.h"

#include <gsl/gsl_statistics_double.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "search/partitions.h"

struct weighing {
    const struct tvseg_sums *sums;
    size_t origin;
    const struct tvseg_partition *partition;
    double *gains;
};

static void weigh(void *context, size_t first, size_t last)
{
    const struct weighing *weighing = context;
    const struct tvseg_sums *sums = weighing->sums;
    const struct tvseg_partition *partition = weighing->partition;
    double *scratch = tvseg_sums_scratch(sums);
    size_t start = first > 0 ? partition->ends[first - 1] : weighing->origin;
    double before = tvseg_sums_loss(sums, start, partition->ends[first], scratch);
    for (size_t k = first; k < last && k + 1 < partition->count; start = partition->ends[k++]) {
        size_t end = partition->ends[k + 1];
        double after = tvseg_sums_loss(sums, partition->ends[k], end, scratch);
        weighing->gains[k] = tvseg_sums_loss(sums, start, end, scratch) - before - after;
        before = after;
    }
    free(scratch);
}

double *tvseg_change_gains(const struct tvseg_sums *sums, size_t origin,
                           const struct tvseg_partition *partition)
{
    struct weighing weighing = {sums, origin, partition,
                                tvseg_alloc(partition->count - 1, sizeof(double))};
    tvseg_visit_segments(partition, weigh, &weighing);
    return weighing.gains;
}

size_t tvseg_thin(const double *merits, double threshold, size_t most,
                  struct tvseg_partition *partition)
{
    size_t changes = partition->count - 1, kept = 0;
    bool dropped = false;
    for (size_t k = 0; k < changes; k++) {
        bool lowest = k + 1 == changes || merits[k] <= merits[k + 1];
        bool next_is_lowest = !lowest && (k + 2 == changes || merits[k + 1] <= merits[k + 2]);
        dropped = !dropped && !next_is_lowest && merits[k] <= threshold && k - kept < most;
        if (!dropped)
            partition->ends[kept++] = partition->ends[k];
    }
    partition->ends[kept] = partition->ends[changes];
    partition->count = kept + 1;
    return changes - kept;
}

/* Each pass looks at the weaker half of the surplus. */
void tvseg_thin_down_to(const struct tvseg_sums *sums, size_t segments,
                        struct tvseg_partition *partition)
{
    for (size_t dropped = 1; dropped > 0 && partition->count > segments;) {
        size_t changes = partition->count - 1, surplus = partition->count - segments;
        double *gains = tvseg_change_gains(sums, 0, partition);
        double *copy = memcpy(tvseg_alloc(changes, sizeof *copy), gains, changes * sizeof *copy);
        double threshold = gsl_stats_select(copy, 1, changes, surplus / 2);
        dropped = tvseg_thin(gains, threshold, surplus, partition);
        free(copy);
        free(gains);
    }
}
