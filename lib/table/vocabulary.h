/* What the words at the top of a table mean: names of time, and units. */
#ifndef TVSEG_TABLE_VOCABULARY_H
#define TVSEG_TABLE_VOCABULARY_H

#include "table/cell.h"

/* In rising order of certainty. */
enum tvseg_time_name {
    TVSEG_NAME_OTHER,
    TVSEG_NAME_LOOSE,    /* frame, time_s, cpu_time, T: time only if the values run in order */
    TVSEG_NAME_CALENDAR, /* month, day, hour: time if the values are whole numbers or words */
    TVSEG_NAME_TIME,     /* time, date, timestamp, year, t, index */
};

enum tvseg_time_name tvseg_time_name_of(struct tvseg_cell name);

/* Whether a cell below a column's name reads as its unit: (kg), m/s, %, hPa. */
bool tvseg_is_unit(struct tvseg_cell cell);

/* Whether a cell heads a row of totals. */
bool tvseg_is_total(struct tvseg_cell cell);

/* A total, or a word such as "Average", which only a column of numbers or dates gives away. */
bool tvseg_is_statistic(struct tvseg_cell cell);

#endif
