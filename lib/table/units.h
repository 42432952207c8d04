/* Units of one quantity that differ in scale: ms and s, MiB and GiB, kbit/s and MB/s. */
#ifndef TVSEG_TABLE_UNITS_H
#define TVSEG_TABLE_UNITS_H

#include "table/cell.h"

/* How many of the unit `to` make one of `from`, or 0 if they measure different things.  An empty
 * unit is that of a plain number, of which 1000 make a K. */
double tvseg_unit_ratio(struct tvseg_cell from, struct tvseg_cell to);

#endif
