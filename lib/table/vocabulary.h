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

/* How many of a name's words are those of clocks and counters. */
enum tvseg_clock_words {
    TVSEG_NO_CLOCK_WORD,
    TVSEG_SOME_CLOCK_WORD, /* frames_dropped, SampleTimeFine */
    TVSEG_ALL_CLOCK_WORDS, /* seconds_elapsed, Frame#, hostTimestampMs */
    TVSEG_SUB_FRAME,
};

enum tvseg_clock_words tvseg_clock_words_in(struct tvseg_cell name);

/* Whether a name has a word such as date or month. */
bool tvseg_names_date(struct tvseg_cell name);

/* The seconds in the unit of time that a name holds, as in time_ms or Time (s); or 0. */
double tvseg_seconds_named(struct tvseg_cell name);

/* Whether a name is of a column that our tools add. */
bool tvseg_is_our_column(struct tvseg_cell name);

/* Whether a cell below a column's name reads as its unit: (kg), m/s, %, hPa. */
bool tvseg_is_unit(struct tvseg_cell cell);

/* Whether a cell heads a row of totals. */
bool tvseg_is_total(struct tvseg_cell cell);

/* A total, or a word such as "Average", which only a column of numbers or dates gives away. */
bool tvseg_is_statistic(struct tvseg_cell cell);

#endif
