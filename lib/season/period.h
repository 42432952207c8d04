/* Whether a series has a season, and of what period. */
#ifndef TVSEG_SEASON_PERIOD_H
#define TVSEG_SEASON_PERIOD_H

#include "season/cycle.h"

/* Sets the cycle's period to that of `y`, or to 0.  If `strict`, a fixed cycle must also describe
 * the series better than regimes would, and not merely be present. */
void tvseg_season_find(struct tvseg_cycle *cycle, const double *y, bool strict);

#endif
