/* Just after a jump in level, a row's lags are from one regime and its response from the other.  It
 * fits neither, and a search gives it a short segment in which it does the least harm. */
#ifndef TVSEG_SELECT_TRANSITIONS_H
#define TVSEG_SELECT_TRANSITIONS_H

#include "select/judge.h"

/* Drops the changes that are there only for such rows.  Any regressor may be a lag. */
void tvseg_drop_transitions(const struct tvseg_judge *judge, double price,
                            struct tvseg_partition *partition);

#endif
