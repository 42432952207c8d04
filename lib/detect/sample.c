#include "detect/sample.h"

#include "numeric/order.h"

/* Even at ten rows each, they fix a variance to 2 % and φ to 0.015. */
enum { PROBES = 512 };

struct tvseg_segment_sample tvseg_sample_segments(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    const struct tvseg_readings *readings = hypothesis->readings;
    size_t spacing = partition->count > PROBES ? readings->rows / PROBES + 1 : 1;
    struct tvseg_segment_sample sample = {
        .columns = readings->count,
        .runs = tvseg_readings_room(readings, tvseg_fewer(partition->count, PROBES))};
    for (size_t k = 0, probe = 0; k < partition->count; k++) {
        if (partition->ends[k] <= probe)
            continue;
        tvseg_hypothesis_segment(hypothesis, k, sample.runs + sample.count++ * sample.columns);
        probe = (partition->ends[k] + spacing - 1) / spacing * spacing;
    }
    return sample;
}
