#include "detect/hypothesis.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "detect/price.h"

struct tvseg_hypothesis tvseg_hypothesis_create(const struct tvseg_readings *readings,
                                                size_t min_length)
{
    struct tvseg_hypothesis hypothesis = {
        .readings = readings,
        .min_length = min_length,
        .faint = 1,
        .noise = tvseg_alloc(readings->count, sizeof *hypothesis.noise),
        .partition = {tvseg_alloc(1, sizeof *hypothesis.partition.ends), 1}};
    hypothesis.partition.ends[0] = readings->rows;
    for (size_t i = 0; i < readings->count; i++)
        hypothesis.noise[i] = (struct tvseg_noise){.variance = readings->columns[i].jitter,
                                                   .floor = readings->columns[i].floor,
                                                   .tails = 1};
    tvseg_prices_set(&hypothesis, 1);
    return hypothesis;
}

void tvseg_hypothesis_free(struct tvseg_hypothesis *hypothesis)
{
    free(hypothesis->noise);
    free(hypothesis->partition.ends);
}

void tvseg_hypothesis_segment(const struct tvseg_hypothesis *hypothesis, size_t segment,
                              struct tvseg_run *runs)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    tvseg_readings_run(hypothesis->readings, tvseg_partition_start(partition, segment),
                       partition->ends[segment], runs);
}

void tvseg_hypothesis_costs(const struct tvseg_hypothesis *hypothesis, const struct tvseg_run *runs,
                            size_t count, double *costs)
{
    size_t columns = hypothesis->readings->count;
    memset(costs, 0, count * sizeof *costs);
    for (size_t i = 0; i < columns; i++)
        tvseg_line_costs(runs + i, count, columns, &hypothesis->noise[i], costs);
}

double tvseg_hypothesis_gain(const struct tvseg_hypothesis *hypothesis, size_t start, size_t row,
                             size_t end, struct tvseg_run *runs)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    struct tvseg_run *after = runs + readings->count, *both = after + readings->count;
    double costs[3];
    tvseg_readings_run(readings, start, row, runs);
    tvseg_readings_run(readings, row, end, after);
    tvseg_readings_join(readings, runs, after, both);
    tvseg_hypothesis_costs(hypothesis, runs, 3, costs);
    return costs[2] - costs[0] - costs[1];
}
