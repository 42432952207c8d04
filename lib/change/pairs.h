/* Which two columns' correlation changed, where neither column did by itself. */
#ifndef TVSEG_CHANGE_PAIRS_H
#define TVSEG_CHANGE_PAIRS_H

#include "change/column.h"

/* For change k of a design of real responses, finds the pair whose correlation moved most, with a
 * p-value that allows for the choice.  False if none plainly moved, or the columns are too many. */
bool tvseg_pair_explain(const struct tvseg_design *design, const struct tvseg_partition *partition,
                        size_t k, size_t pair[2], struct tvseg_change *change);

#endif
