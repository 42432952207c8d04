/* Any time column's cells as seconds: dates, compact stamps, epoch numbers and plain ones. */
#ifndef TVSEG_TABLE_STAMP_H
#define TVSEG_TABLE_STAMP_H

#include "table/date.h"
#include "table/number.h"

enum tvseg_stamp_form {
    TVSEG_STAMP_NUMBER,  /* from no known origin: 0.25 s, frame 7 */
    TVSEG_STAMP_EPOCH,   /* seconds since 1970, or thousandths, millionths or billionths of them */
    TVSEG_STAMP_COMPACT, /* 20240131, 20240131235959 and the like */
    TVSEG_STAMP_DATE,    /* as date.h reads them */
};

/* How a column writes its times.  Zeroed, it reads plain numbers. */
struct tvseg_stamps {
    enum tvseg_stamp_form form;
    struct tvseg_notation notation;
    double per_second;           /* of a number or an epoch; 0 if nothing names the unit */
    enum tvseg_date_order order; /* of a date */
    bool is_order_guessed;       /* day first would do as well */
    bool lacks_century;          /* of a compact stamp: 240131235959 */
    double period; /* after which dates without a day, or a year, start again; else 0 */
};

/* Judges a column by its name and by some of its cells, which are in order of rows. */
struct tvseg_stamps tvseg_stamps_find(const struct tvseg_cell *cells, size_t count,
                                      struct tvseg_cell name,
                                      const struct tvseg_notation *notation);

/* The cell's time in seconds, or NaN if it is none.  They count from 1970, but for plain numbers,
 * which stand as they are if their unit is not known.  `before` is the series' latest time so far,
 * or NaN: it carries times of day past midnight. */
double tvseg_stamp_seconds(const struct tvseg_stamps *stamps, struct tvseg_cell cell,
                           double before);

/* Also sets `zone`, as tvseg_date_parse_zoned does. */
double tvseg_stamp_zoned(const struct tvseg_stamps *stamps, struct tvseg_cell cell, double before,
                         double *zone);

#endif
