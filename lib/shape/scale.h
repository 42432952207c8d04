/* One level of a pyramid: a signal seen in points that each stand for 1, 2, 4 … rows. */
#ifndef TVSEG_SHAPE_SCALE_H
#define TVSEG_SHAPE_SCALE_H

#include "shape/waveform.h"

/* Octave h is the absolute Haar detail: |the mean of h rows − that of the next h|.  A scale has
 * those of 1, 2 and 4 of its points, and some finer ones, which it averages over each point. */
enum { TVSEG_OWN_OCTAVES = 3, TVSEG_FINER_OCTAVES = 3 };

/* Each array is columns × points. */
struct tvseg_scale {
    size_t step; /* rows to a point */
    size_t points, columns;
    float *mean;
    float *innovation; /* what a short autoregression leaves of the means, with variance 1 */
    size_t finer;      /* how many octaves are finer than a point */
    float *octave[TVSEG_FINER_OCTAVES + TVSEG_OWN_OCTAVES]; /* finest first; each has mean 1 */
};

/* The scale of single rows. */
void tvseg_scale_create(struct tvseg_scale *scale, const struct tvseg_waveform *signal);

/* Doubles the step.  An odd point at the end is dropped. */
void tvseg_scale_coarsen(struct tvseg_scale *scale);

void tvseg_scale_free(struct tvseg_scale *scale);

#endif
