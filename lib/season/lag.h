/* After how long a series repeats itself, from its autocorrelation. */
#ifndef TVSEG_SEASON_LAG_H
#define TVSEG_SEASON_LAG_H

#include "season/cycle.h"

struct tvseg_lag {
    double time, error; /* the lag, or 0 if there is none; and how far it may be out */
    double correlation;
};

/* The lag of the clearest peak that lasts, which may be a few periods.  The cycle's own period is
 * not used.  Beyond one pass over `y`, the work grows only with the logarithm of the rows. */
struct tvseg_lag tvseg_find_lag(const struct tvseg_cycle *cycle, const double *y);

#endif
