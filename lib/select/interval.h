/* Where else a change might be. */
#ifndef TVSEG_SELECT_INTERVAL_H
#define TVSEG_SELECT_INTERVAL_H

#include "select/judge.h"

/* The first row of segment k + 1 is within low … high with a chance of 95 % or a little more.  The
 * judge has heard the partition; `fits` are needed only if its family has no statistics. */
void tvseg_change_interval(const struct tvseg_judge *judge, const struct tvseg_fits *fits,
                           const struct tvseg_partition *partition, size_t k, size_t *low,
                           size_t *high);

#endif
