/* One repeating profile, shared by all segments. */
#ifndef TVSEG_SEASON_REMOVE_H
#define TVSEG_SEASON_REMOVE_H

#include "season/cycle.h"

/* Subtracts from `y` (in any units, NaN where missing) a profile with mean 0, estimated so that
 * steps and trends do not bias it.  The series must hold two periods. */
void tvseg_season_remove(const struct tvseg_cycle *cycle, double *y);

#endif
