/* One repeating profile, shared by all segments. */
#ifndef TVSEG_SELECT_SEASON_H
#define TVSEG_SELECT_SEASON_H

#include <stddef.h>

#include "base/error.h"

/* Subtracts from each column of `y` (rows × responses, in any units, NaN where missing) a profile
 * of `period` rows with mean 0, estimated so that steps and trends do not bias it.  It fails if
 * the series holds fewer than two periods. */
bool tvseg_season_remove(double *y, size_t rows, size_t responses, size_t period,
                         struct tvseg_error *error);

#endif
