/* A span as users type it: a number of rows, or a duration such as 90s, 15min or 1d. */
#ifndef TVSEG_TABLE_TIMESPAN_H
#define TVSEG_TABLE_TIMESPAN_H

#include <stdbool.h>
#include <stddef.h>

#include "table/writer.h"

struct tvseg_timespan {
    size_t rows;    /* of a duration: the fewest that it may come to */
    double seconds; /* above 0 for a duration */
};

static inline bool tvseg_timespan_is_zero(struct tvseg_timespan span)
{
    return span.rows == 0 && span.seconds == 0;
}

/* The seconds in a number with its unit (us, ms, s, min, h, d or w), or NaN if it is not one. */
double tvseg_timespan_seconds(const char *word);

/* In the largest unit of which it is a whole number, or else in seconds. */
void tvseg_write_duration(struct tvseg_writer *out, double seconds);

/* The nearest number of rows, in a series whose rows are `step` seconds apart. */
size_t tvseg_timespan_rows(struct tvseg_timespan span, double step);

/* The seconds that a row usually takes.  Neither a few long gaps nor stamps that are coarser than
 * the rows mislead it.  NaN if time doesn't pass. */
double tvseg_usual_step(const double *seconds, size_t count);

#endif
