/* When a series' rows were taken, and how long each lasts: until the next, and the last one for a
 * usual step.  It comes from a rate, from the data's time column, or from the times in a segment
 * table, between which the rows are taken as evenly spaced. */
#ifndef TVSEG_TABLE_TIMETABLE_H
#define TVSEG_TABLE_TIMETABLE_H

#include "table/frame.h"
#include "table/segments.h"
#include "table/timespan.h"

/* In seconds. */
struct tvseg_moment {
    size_t row;
    double clock;   /* as tvseg_stamp_seconds counts */
    double zone;    /* as tvseg_stamp_zoned gives it */
    double elapsed; /* since row 0.  It never falls: where a clock is set back, a step passes */
};

/* Its holder frees `at`. */
struct tvseg_timetable {
    struct tvseg_moment *at; /* from row 0 to one past the last; NULL if no time is known to pass */
    size_t count;
    double step;   /* the usual one */
    double paused; /* the part of the elapsed time that lies in very long steps */
    struct tvseg_stamps stamps;
};

/* Where to find the times: in the first of these that has them. */
struct tvseg_time_sources {
    double rate;                       /* or 0 */
    const struct tvseg_frame *frame;   /* with its time column loaded, if it has one … */
    const struct tvseg_series *series; /* … or NULL */
    const struct tvseg_segments *segments;
    const struct tvseg_track *track; /* NULL only if there is a series */
};

/* A pause between two rows that is longer than `max_gap`, unless that is zero, takes no time. */
struct tvseg_timetable tvseg_timetable_of(struct tvseg_time_sources sources,
                                          struct tvseg_timespan max_gap);

/* For any row up to one past the last.  The times are NaN if the timetable has none. */
struct tvseg_moment tvseg_timetable_at(const struct tvseg_timetable *timetable, size_t row);

/* Whether the times are plain numbers, which need not be seconds at all. */
static inline bool tvseg_timetable_lacks_unit(const struct tvseg_timetable *timetable)
{
    return timetable->stamps.form == TVSEG_STAMP_NUMBER && timetable->stamps.per_second == 0;
}

#endif
