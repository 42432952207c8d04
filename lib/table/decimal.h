/* Plain decimals, read exactly and about ten times as fast as strtod reads them. */
#ifndef TVSEG_TABLE_DECIMAL_H
#define TVSEG_TABLE_DECIMAL_H

#include "table/cell.h"

/* Reads a whole cell of the form [sign] digits [mark digits] [e [sign] digits], where either side
 * of the mark may be bare.  The value is the one that strtod gives, and so may be infinite. */
bool tvseg_decimal_parse(struct tvseg_cell cell, char mark, double *value);

#endif
