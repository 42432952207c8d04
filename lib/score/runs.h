/* A label for each row of a series, kept as runs, so that no work depends on the number of rows. */
#ifndef TVSEG_SCORE_RUNS_H
#define TVSEG_SCORE_RUNS_H

#include "table/segments.h"

struct tvseg_labelled_run {
    size_t end;   /* it starts where the one before ends, and the first at row 0 */
    size_t label; /* TVSEG_NONE for rows that have none */
};

/* Neighbours differ in label.  Zeroed, it is empty; its holder frees `at`. */
struct tvseg_runs {
    struct tvseg_labelled_run *at;
    size_t count, capacity;
};

static inline size_t tvseg_runs_start(const struct tvseg_runs *runs, size_t run)
{
    return run > 0 ? runs->at[run - 1].end : 0;
}

static inline size_t tvseg_runs_rows(const struct tvseg_runs *runs)
{
    return tvseg_runs_start(runs, runs->count);
}

/* Gives `label` to the rows up to `end` that the runs don't yet reach, if there are any. */
void tvseg_runs_extend(struct tvseg_runs *runs, size_t end, size_t label);

/* A track's rows by state, or if the table has none, by the index of their segment. */
struct tvseg_runs tvseg_runs_of_track(const struct tvseg_segments *segments, size_t track);

/* `runs` without the rows that have no label in `mask`, which is as long. */
struct tvseg_runs tvseg_runs_where_labelled(const struct tvseg_runs *runs,
                                            const struct tvseg_runs *mask);

/* Rows over which two labellings of one series both stay in one run. */
struct tvseg_overlap {
    size_t first, second; /* the runs */
    size_t start, end;
};

/* Steps from a zeroed overlap through all of them, in order; false after the last. */
bool tvseg_runs_next_overlap(const struct tvseg_runs *first, const struct tvseg_runs *second,
                             struct tvseg_overlap *overlap);

#endif
