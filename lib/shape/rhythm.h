/* Whether a series is better described by its shape than by its level. */
#ifndef TVSEG_SHAPE_RHYTHM_H
#define TVSEG_SHAPE_RHYTHM_H

#include "model/design.h"
#include "model/partition.h"

/* What steps, drift and AR(1) noise cannot do, in some part of a series and at some scale. */
struct tvseg_rhythm {
    bool smooth;  /* successive differences are correlated */
    bool returns; /* it comes back to where it was */
    bool clear;   /* either is seen at a scale where it is not mostly white noise, or spikes */
};

static inline bool tvseg_is_rhythm(struct tvseg_rhythm rhythm)
{
    return rhythm.smooth || rhythm.returns;
}

/* It costs about one pass over the rows. */
struct tvseg_rhythm tvseg_rhythm_of(const struct tvseg_design *design);

/* How well a line in each segment describes a series.  The numbers are averages over its
 * columns. */
struct tvseg_account {
    double trend;      /* the share of the variance that one straight line explains */
    double left;       /* the share of the absolute deviations that the segments' means leave */
    double abruptness; /* the steps close to the changes over those between the means, by rms */
    bool rhythm_left;  /* in the residuals of the lines */
};

struct tvseg_account tvseg_account_of(const struct tvseg_design *design,
                                      const struct tvseg_partition *partition);

#endif
