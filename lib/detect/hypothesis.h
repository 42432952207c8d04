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

/* Of a segment with these moments. */
static inline double tvseg_hypothesis_cost(const struct tvseg_hypothesis *hypothesis,
                                           const struct tvseg_run *runs)
{
    return tvseg_line_costs(runs, hypothesis->noise, hypothesis->readings->count);
}

#endif
