/* Making, comparing and walking partitions.  The caller frees the ends of those returned. */
#ifndef TVSEG_SEARCH_PARTITIONS_H
#define TVSEG_SEARCH_PARTITIONS_H

#include <stdbool.h>

#include "model/partition.h"

/* Runs of `grain` rows; the last takes what is left over as well. */
struct tvseg_partition tvseg_partition_grid(size_t rows, size_t grain);

/* The changes of both. */
struct tvseg_partition tvseg_partition_union(const struct tvseg_partition *a,
                                             const struct tvseg_partition *b);

struct tvseg_partition tvseg_partition_copy(const struct tvseg_partition *partition);

bool tvseg_partition_equal(const struct tvseg_partition *a, const struct tvseg_partition *b);

/* The segment that holds a row. */
size_t tvseg_partition_find(const struct tvseg_partition *partition, size_t row);

/* Calls `visit` on all threads, for batches first … last − 1 that cover the segments. */
void tvseg_visit_segments(const struct tvseg_partition *partition,
                          void (*visit)(void *context, size_t first, size_t last), void *context);

#endif
