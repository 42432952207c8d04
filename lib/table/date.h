/* Dates and times of day, in ISO 8601 and the common spellings. */
#ifndef TVSEG_TABLE_DATE_H
#define TVSEG_TABLE_DATE_H

#include "table/cell.h"

enum { TVSEG_DAY = 86400, TVSEG_START_OF_LEAP_YEAR = 2 * 365 * TVSEG_DAY /* 1972 */ };

/* How to read 01/02/03.  A year of four digits is known wherever it stands. */
enum tvseg_date_order { TVSEG_MONTH_FIRST, TVSEG_DAY_FIRST, TVSEG_YEAR_FIRST };

/* Sets `seconds` since 1970, in UTC if the cell gives an offset.  A missing date is 1970-01-01 and
 * a missing year 1972, a leap year.  Under the wrong order 31/01/2024 is no date, which lets a
 * caller find a column's order.  A number is no date. */
bool tvseg_date_parse(struct tvseg_cell cell, enum tvseg_date_order order, double *seconds);

/* Also sets `zone` to the seconds by which the cell's clock is ahead of UTC, or NaN if it doesn't
 * say. */
bool tvseg_date_parse_zoned(struct tvseg_cell cell, enum tvseg_date_order order, double *seconds,
                            double *zone);

/* The same for digits alone: 202401, 2024031, and 20240131 with its hour, minute, second and
 * fraction as far as they go; or, without the century, 2401312359 and 240131235959. */
bool tvseg_compact_parse(struct tvseg_cell cell, bool lacks_century, double *seconds);

/* Whether the cell is a date in any order. */
bool tvseg_is_date(struct tvseg_cell cell);

/* Of a date: whether the order matters; and the seconds after which it comes again, which are 0
 * unless it lacks its day or its year. */
bool tvseg_date_has_order(struct tvseg_cell cell);
double tvseg_date_period(struct tvseg_cell cell);

#endif
