/* Whether one column's rhythm or wave changed, at changes that were sought in it. */
#ifndef TVSEG_CHANGE_RHYTHM_H
#define TVSEG_CHANGE_RHYTHM_H

#include "change/column.h"

/* For a design of one real response, and its findings from column.h.  Puts one of rhythm in place
 * of each where shape/shape.h finds the change in this column too, with a p-value up to `max_p`.
 * A sure move that is larger than the wave itself stays.  Before and after are periods in rows. */
void tvseg_rhythm_explain(const struct tvseg_design *design,
                          const struct tvseg_partition *partition, double max_p,
                          struct tvseg_finding *findings);

#endif
