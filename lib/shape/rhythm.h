/* Whether a series is better told by its shape than by its level. */
#ifndef TVSEG_SHAPE_RHYTHM_H
#define TVSEG_SHAPE_RHYTHM_H

#include "model/design.h"
#include "model/partition.h"

enum tvseg_rhythm {
    TVSEG_RHYTHM_NONE,
    TVSEG_RHYTHM_FAINT, /* only at scales where the series is mostly white noise, or spikes */
    TVSEG_RHYTHM_CLEAR,
};

/* Whether some part of the series, at some scale, swings in a way that steps, drift and AR(1)
 * noise cannot.  It costs about one pass over the rows. */
enum tvseg_rhythm tvseg_rhythm_of(const struct tvseg_design *design);

/* The same for what a trend and these segments' levels leave.  It is none if the series only
 * switches between levels, however regularly.  Sets `left` to the share of the absolute deviations
 * that the levels leave. */
enum tvseg_rhythm tvseg_rhythm_beside(const struct tvseg_design *design,
                                      const struct tvseg_partition *levels, double *left);

#endif
