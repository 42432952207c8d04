/* Which column is the time, and which others are only further clocks and counters. */
#ifndef TVSEG_TABLE_CLOCKS_H
#define TVSEG_TABLE_CLOCKS_H

#include "table/columns.h"
#include "table/layout.h"

/* Sets the time, unless it is set, and takes the other clocks out of the measured columns. */
void tvseg_clocks_find(struct tvseg_columns *columns, const struct tvseg_layout *layout);

#endif
