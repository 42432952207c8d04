/* Where a series' rows lie on the level axis. */
#ifndef TVSEG_PLOT_TIMELINE_H
#define TVSEG_PLOT_TIMELINE_H

#include "plot/axis.h"
#include "table/frame.h"
#include "table/segments.h"
#include "table/stamp.h"

struct tvseg_timeline {
    struct tvseg_axis axis; /* not yet laid */
    const char *title;
    size_t rows;
    size_t start, end; /* the rows in view are start … end − 1 */
    double *times; /* which only rise or only fall; NULL to count rows.  Its holder frees them */
    struct tvseg_stamps stamps;
    bool by_rate;
    double pause; /* a longer step in time is a gap in the record */
};

/* By the frame's rate, or else by the time column if there is one and it is in order; a note says
 * when it is not. */
struct tvseg_timeline tvseg_timeline_of(const struct tvseg_frame *frame,
                                        const struct tvseg_series *series,
                                        struct tvseg_notes *notes);

/* Narrows the view to the rows between two times or numbers, as a user typed them; either may be
 * NULL.  Fails if one is not of the axis's kind.  No rows may be left. */
bool tvseg_timeline_crop(struct tvseg_timeline *timeline, const char *from, const char *to,
                         struct tvseg_error *error);

enum tvseg_scale tvseg_scale_of_stamps(const struct tvseg_stamps *stamps);

/* Whether some series cover much the same dates, given the dates that they span together and the
 * seconds that the longest one lasts. */
bool tvseg_dates_are_shared(struct tvseg_extent dates, double longest);

/* Gives the timelines one axis, if they cover much the same dates. */
void tvseg_timelines_align(struct tvseg_timeline *timelines, size_t count);

/* A track's segments that are in view.  Its `rows` stays. */
struct tvseg_track tvseg_timeline_track(const struct tvseg_timeline *timeline,
                                        const struct tvseg_segments *segments,
                                        const struct tvseg_track *track);

static inline double tvseg_timeline_time(const struct tvseg_timeline *timeline, size_t row)
{
    return timeline->times ? timeline->times[row] : (double)row + 1;
}

/* Names a row by its time, or by its number. */
void tvseg_timeline_label(const struct tvseg_timeline *timeline, size_t row,
                          char label[TVSEG_LABEL_BYTES]);

/* The place of a row, from 0, which may lie between rows.  One out of view is at the near end. */
double tvseg_timeline_place(const struct tvseg_timeline *timeline, double row);

/* The place where a row begins, half a step before its time. */
static inline double tvseg_timeline_edge(const struct tvseg_timeline *timeline, size_t row)
{
    return tvseg_timeline_place(timeline, (double)row - 0.5);
}

#endif
