#include "fit/min_shift.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/order.h"
#include "search/thin.h"

enum { BLOCK_ROWS = 64 };

/* A shift of just the least size must not be lost to rounding. */
static const double NEARLY_ONE = 1 - 1e-9;

/* For each response, Σ w y and Σ w × exposure. */
static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct tvseg_design *design = context;
    memset(stats, 0, 2 * design->responses * sizeof *stats);
    for (size_t row = start; row < end; row++)
        for (size_t j = 0; j < design->responses; j++) {
            double y = tvseg_design_y(design, row)[j],
                   weight = isnan(y) ? 0 : tvseg_design_weight(design, row);
            stats[2 * j] += isnan(y) ? 0 : weight * y;
            stats[2 * j + 1] += weight * tvseg_design_exposure(design, row);
        }
}

/* The largest move of a mean, over the least that counts. */
static double merit_of(const struct tvseg_sample *sample, const double *before, const double *after)
{
    double merit = 0;
    for (size_t j = 0; j < sample->design.responses; j++, before += 2, after += 2) {
        const struct tvseg_variable *output = &sample->outputs[j];
        double level = output->centre + output->scale * before[0] / before[1];
        double move = output->scale * fabs(after[0] / after[1] - before[0] / before[1]);
        merit = tvseg_max(move / tvseg_shift_from(sample->request->min_shift, level), merit);
    }
    return merit;
}

bool tvseg_join_small_shifts(const struct tvseg_sample *sample, struct tvseg_partition *partition)
{
    size_t size = 2 * sample->design.responses, at_first = partition->count;
    if (sample->request->min_shift.size == 0)
        return false;
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &(struct tvseg_cost){&sample->design, sample->design.rows, size,
                                                 .block_rows = BLOCK_ROWS, .summarise = summarise});
    double *merits = tvseg_alloc(partition->count + 3 * size, sizeof *merits);
    double *stats = merits + partition->count, *scratch = stats + 2 * size;
    do {
        for (size_t k = 0; k < partition->count; k++) {
            tvseg_sums_get(&sums, tvseg_partition_start(partition, k), partition->ends[k],
                           stats + k % 2 * size, scratch);
            if (k > 0)
                merits[k - 1] = merit_of(sample, stats + (k - 1) % 2 * size, stats + k % 2 * size);
        }
    } while (tvseg_thin(merits, NEARLY_ONE, SIZE_MAX, partition) > 0);
    free(merits);
    tvseg_sums_free(&sums);
    return partition->count < at_first;
}
