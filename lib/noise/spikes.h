/* Hampel's filter: a reading far from the median of the five around it is pulled in to the edge
 * of the local noise.  Steps, trends and runs of three or more pass unchanged, so a search may use
 * Gaussian likelihoods, and a lone spike is no change. */
#ifndef TVSEG_NOISE_SPIKES_H
#define TVSEG_NOISE_SPIKES_H

#include <stdbool.h>
#include <stddef.h>

/* Outliers are clipped at this many standard deviations, here and throughout the detector. */
#define TVSEG_CLIP 2.8

/* One column of a series, as it was read and as it is searched.  NaN is missing. */
struct tvseg_channel {
    const double *raw;
    double *y;
    size_t raw_stride, stride;
    bool keeps_spikes; /* the filter only copies and measures it */
    double floor;      /* the least variance that a segment may have */
    double jitter;     /* the variance of the noise, from differences between rows */
};

/* Fills each channel's y and sets its jitter.  On entry the floor is the variance of rounding,
 * which may be 0; on return it is positive. */
void tvseg_filter_spikes(struct tvseg_channel *channels, size_t count, size_t rows);

#endif
