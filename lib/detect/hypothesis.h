/* One account of a series: its changes, its noise, and the prices that go with them. */
#ifndef TVSEG_DETECT_HYPOTHESIS_H
#define TVSEG_DETECT_HYPOTHESIS_H

#include "detect/likelihood.h"
#include "detect/readings.h"
#include "model/partition.h"

struct tvseg_hypothesis {
    const struct tvseg_readings *readings;
    size_t min_length;
    bool steps_only;           /* no segment may have a slope */
    bool one_variance;         /* nor a variance of its own */
    struct tvseg_noise *noise; /* one for each column */
    double price;              /* of a change */
    struct tvseg_partition partition;
    double faint; /* the share of its changes that could have been chance, or nearly */
};

/* No change, and white noise as large as the steps from row to row suggest. */
struct tvseg_hypothesis tvseg_hypothesis_create(const struct tvseg_readings *readings,
                                                size_t min_length);
void tvseg_hypothesis_free(struct tvseg_hypothesis *hypothesis);

/* Sets `runs`, one for each column, to the moments of a segment. */
void tvseg_hypothesis_segment(const struct tvseg_hypothesis *hypothesis, size_t segment,
                              struct tvseg_run *runs);

/* Of `count` segments, whose moments are count × columns. */
void tvseg_hypothesis_costs(const struct tvseg_hypothesis *hypothesis, const struct tvseg_run *runs,
                            size_t count, double *costs);

/* Of one. */
static inline double tvseg_hypothesis_cost(const struct tvseg_hypothesis *hypothesis,
                                           const struct tvseg_run *runs)
{
    double cost;
    tvseg_hypothesis_costs(hypothesis, runs, 1, &cost);
    return cost;
}

/* What a change at `row` takes off the cost of rows start … end − 1.  `runs`, 3 × columns,
 * receives the moments before it, after it, and of both. */
double tvseg_hypothesis_gain(const struct tvseg_hypothesis *hypothesis, size_t start, size_t row,
                             size_t end, struct tvseg_run *runs);

#endif
