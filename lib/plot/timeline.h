/* Where a series' rows lie on the level axis. */
#ifndef TVSEG_PLOT_TIMELINE_H
#define TVSEG_PLOT_TIMELINE_H

#include "plot/axis.h"
#include "table/frame.h"

struct tvseg_timeline {
    struct tvseg_axis axis; /* not yet laid */
    const char *title;
    size_t rows;
    double *times; /* which only rise or only fall; NULL to count rows.  Its holder frees them */
    double pause;  /* a longer step in time is a gap in the record */
};

/* By the time column if there is one and it is in order; a note says when it is not. */
struct tvseg_timeline tvseg_timeline_of(const struct tvseg_columns *columns,
                                        const struct tvseg_series *series,
                                        struct tvseg_notes *notes);

/* The place of a row, from 0.  It may lie between rows, and half a row beyond the ends. */
double tvseg_timeline_place(const struct tvseg_timeline *timeline, double row);

/* The place where a row begins, halfway from the one before. */
static inline double tvseg_timeline_edge(const struct tvseg_timeline *timeline, size_t row)
{
    return tvseg_timeline_place(timeline, (double)row - 0.5);
}

#endif
