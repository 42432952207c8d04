/* Dates and times of day, in ISO 8601 and the common spellings. */
#ifndef TVSEG_TABLE_DATE_H
#define TVSEG_TABLE_DATE_H

#include "table/cell.h"

/* Sets `seconds` since 1970, in UTC if the cell gives an offset.  A missing date is 1970-01-01 and
 * a missing year 1972, a leap year.  `day_first` says how to read 01/02/2024; under the wrong
 * order 31/01/2024 is no date, which lets a caller find a column's order.  A number is no date. */
bool tvseg_date_parse(struct tvseg_cell cell, bool day_first, double *seconds);

/* Whether the cell is a date in either order. */
bool tvseg_is_date(struct tvseg_cell cell);

#endif
