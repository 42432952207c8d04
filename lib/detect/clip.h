/* Hampel's filter: a reading far from the median of the five around it is pulled in to the edge
 * of the local noise.  Steps, trends and runs of three or more pass unchanged, so what follows may
 * use Gaussian likelihoods, and a lone spike is no change. */
#ifndef TVSEG_DETECT_CLIP_H
#define TVSEG_DETECT_CLIP_H

#include <stdbool.h>

#include "model/design.h"

/* The filter takes up to this many rows at a time. */
enum { TVSEG_CLIP_ROWS = 2048 };

/* What the filter saw of those rows. */
struct tvseg_texture {
    double low, high; /* of the filtered readings; ±INFINITY if there are none */
    double jitter;    /* the typical σ that would give white noise such steps from row to row */
    bool flickers;    /* some reading is not the median of those around it */
};

/* Filters rows start … end − 1 of a response into the same rows of `filtered`. */
struct tvseg_texture tvseg_clip_spikes(const struct tvseg_design *design, size_t response,
                                       size_t start, size_t end, double *filtered);

#endif
