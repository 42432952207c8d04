/* A series cut into segments. */
#ifndef TVSEG_MODEL_PARTITION_H
#define TVSEG_MODEL_PARTITION_H

#include <stddef.h>

/* Segment k is rows ends[k − 1] … ends[k] − 1, from 0; the last end is T.  Its holder frees
 * `ends`. */
struct tvseg_partition {
    size_t *ends;
    size_t count;
};

static inline size_t tvseg_partition_start(const struct tvseg_partition *partition, size_t segment)
{
    return segment > 0 ? partition->ends[segment - 1] : 0;
}

#endif
