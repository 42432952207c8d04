/* A scan statistic for a stream of scores: the likelihood ratio for a mean other than 0 in the last
 * k of them, at the best k.
 *
 * Real scores are correlated and drift, so the variance of a window's sum is learnt from the stream
 * itself.  A series that wanders then needs a change that is large beside its wandering. */
#ifndef TVSEG_WATCH_SCAN_H
#define TVSEG_WATCH_SCAN_H

#include <stdbool.h>
#include <stddef.h>

enum {
    /* A level rests on at least so many readings, and an alarm on a few more. */
    TVSEG_FEWEST_READINGS = 3,
    TVSEG_SHORTEST_WINDOW = 5,
    /* Enough for a step of half a standard deviation. */
    TVSEG_LONGEST_WINDOW = 256,
    /* Windows of up to 8, 16, … 256 scores share what is learnt. */
    TVSEG_OCTAVES = 6,
    /* The longest window, the scores that are not yet learnt from, and room to slide in. */
    TVSEG_SCAN_CAPACITY = TVSEG_LONGEST_WINDOW + 160,
};

/* Zeroed, it has seen nothing. */
struct tvseg_scan {
    size_t count, learnt; /* scores since the last change, and those of them learnt from */
    size_t due;           /* the count at which to learn more */
    size_t newest;        /* in `totals` */

    /* Sums that slowly forget: of scores, and of the longest window of each octave. */
    double weight, squares, lagged;
    double window_weight[TVSEG_OCTAVES], window_squares[TVSEG_OCTAVES];

    double inflation[TVSEG_OCTAVES];   /* a sum's variance over that of independent scores */
    float totals[TVSEG_SCAN_CAPACITY]; /* running sums */
};

struct tvseg_window {
    size_t length;
    double gain; /* the log of the likelihood ratio */
    double inflation;
};

/* Adds a score.  Returns the best window if it gains the threshold, and else a gain of 0.  The
 * scores are taken to vary no less than those of `least`, which may be NULL. */
struct tvseg_window tvseg_scan_add(struct tvseg_scan *scan, double score, double threshold,
                                   const struct tvseg_scan *least);

/* Starts again after a change that was `ago` scores back.  What has been learnt stays. */
void tvseg_scan_restart(struct tvseg_scan *scan, size_t ago);

#endif
