/* The segments on which the noise is judged: all of them, or if they are many, those that hold
 * evenly spaced rows.  So judging it takes no longer for ten million rows than for ten thousand. */
#ifndef TVSEG_DETECT_SAMPLE_H
#define TVSEG_DETECT_SAMPLE_H

#include "detect/hypothesis.h"

/* Its holder frees `runs`. */
struct tvseg_segment_sample {
    size_t count, columns;
    struct tvseg_run *runs; /* count × columns */
};

struct tvseg_segment_sample tvseg_sample_segments(const struct tvseg_hypothesis *hypothesis);

static inline const struct tvseg_run *tvseg_sampled_run(const struct tvseg_segment_sample *sample,
                                                        size_t segment, size_t column)
{
    return &sample->runs[segment * sample->columns + column];
}

#endif
