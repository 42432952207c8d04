/* A series' time column, kept as typed in about one byte a row more than its text. */
#ifndef TVSEG_TABLE_TIMES_H
#define TVSEG_TABLE_TIMES_H

#include "table/stamp.h"

/* Zeroed, it is empty. */
struct tvseg_times {
    struct tvseg_text lines; /* each time, and a '\n' */
    size_t count;
    struct tvseg_notation notation; /* in the series' own file */
    size_t first_backward; /* the first row whose time is before that of the row above, or 0 */

    size_t *starts; /* in `lines`, of every few rows */
    size_t capacity, last_length;
    size_t sharers; /* its owners beyond the first */
};

/* Appends times, each with its '\n'. */
void tvseg_times_append(struct tvseg_times *times, struct tvseg_cell lines,
                        const struct tvseg_notation *notation);

struct tvseg_cell tvseg_times_at(const struct tvseg_times *times, size_t row);

/* How they are written, judged on the whole series; `name` is the column's. */
struct tvseg_stamps tvseg_times_stamps(const struct tvseg_times *times, const char *name);

/* Fills in tvseg_stamp_seconds of each. */
void tvseg_times_seconds(const struct tvseg_times *times, const struct tvseg_stamps *stamps,
                         double *seconds);

/* The same on the wall clock of each stamp's zone.  If `roughly`, a few rows that take just as long
 * as those before them are taken to be evenly spaced, and are not read. */
void tvseg_times_wall_clock(const struct tvseg_times *times, const struct tvseg_stamps *stamps,
                            bool roughly, double *seconds);

/* Rows `start` to `end` of allocated times: the same times, if those are all of them. */
struct tvseg_times *tvseg_times_share(struct tvseg_times *times, size_t start, size_t end);

/* Frees allocated times, if no one else owns them.  They may be NULL. */
void tvseg_times_release(struct tvseg_times *times);

#endif
