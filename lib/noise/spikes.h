/* Hampel's filter: a reading far from the median of the five around it is pulled in to the edge
 * of the local noise.  Steps, trends and runs of three or more pass unchanged, so a search may use
 * Gaussian likelihoods, and a lone spike is no change. */
#ifndef TVSEG_NOISE_SPIKES_H
#define TVSEG_NOISE_SPIKES_H

#include <stdbool.h>
#include <stddef.h>

/* Wherever a wild value must not have its full say, it is pulled in to so many scales. */
#define TVSEG_CLIP 2.8

/* One column of a series, as it was read and as it is searched.  NaN is missing. */
struct tvseg_channel {
    const double *raw;
    double *y;
    size_t raw_stride, stride;
    bool keeps_spikes; /* the filter only copies and measures it */
    double floor;      /* no variance counts as less */
    double jitter;     /* the variance of white noise with such steps from row to row */
};

/* Fills each channel's y and sets its jitter.  Its floor comes in as the variance of rounding, and
 * leaves positive. */
void tvseg_filter_spikes(struct tvseg_channel *channels, size_t count, size_t rows);

#endif
