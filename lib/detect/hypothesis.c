#include "detect/hypothesis.h"

#include <stdlib.h>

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
