/* A fixed cycle: a period, and when each row was taken. */
#ifndef TVSEG_SEASON_CYCLE_H
#define TVSEG_SEASON_CYCLE_H

#include <stdbool.h>
#include <stddef.h>

#include "table/date.h"

#define TVSEG_YEAR (365.2425 * TVSEG_DAY)

struct tvseg_cycle {
    size_t rows;
    const double *times; /* from 0 and mostly rising, in any unit; NULL for the rows' numbers */
    double tick;         /* the usual step between neighbours, without the gaps */
    double period;       /* 0 for none */
    double unit;         /* of times, tick and period, in seconds; 0 if it is not known */
};

static inline double tvseg_cycle_time(const struct tvseg_cycle *cycle, size_t row)
{
    return cycle->times ? cycle->times[row] : (double)row;
}

/* From the start of the first row to the end of the last. */
static inline double tvseg_cycle_length(const struct tvseg_cycle *cycle)
{
    return tvseg_cycle_time(cycle, cycle->rows - 1) + cycle->tick;
}

/* How many rows a period holds on average. */
static inline size_t tvseg_cycle_rows(const struct tvseg_cycle *cycle)
{
    return (size_t)((double)cycle->rows * cycle->period / tvseg_cycle_length(cycle));
}

#endif
