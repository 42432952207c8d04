/* The changes of one stream of readings, each as soon as it is sure, in fixed memory.
 *
 * Each reading is ranked among those since the last change (ranks.h), and its scores are scanned
 * for a lasting move (scan.h).  A plain jump need not wait for that (leap.h). */
#ifndef TVSEG_WATCH_WATCHER_H
#define TVSEG_WATCH_WATCHER_H

#include "watch/leap.h"
#include "watch/locate.h"
#include "watch/ranks.h"

/* Room for the readings to slide in. */
enum { TVSEG_WATCHER_CAPACITY = TVSEG_RANKED + 1 + 64 };

/* Zeroed, it has seen nothing. */
struct tvseg_watcher {
    size_t held, since; /* readings in `y`, and since the last change */
    struct tvseg_leaps leaps;
    struct tvseg_scan scans[TVSEG_ASPECTS];
    double y[TVSEG_WATCHER_CAPACITY];
};

struct tvseg_vigilance {
    const struct tvseg_rank_table *table;
    double threshold; /* the gain at which to raise an alarm */
    bool of_spread;   /* as well as of level */
};

struct tvseg_alarm {
    enum tvseg_aspect aspect;
    struct tvseg_place place;
    struct tvseg_side before, after;
    double inflation; /* of the variance of a mean, by serial correlation and drift */
    double p_value;   /* that noise would gain as much, in the readings since the last change */
};

/* The threshold that noise passes about once in so many readings, or less often. */
double tvseg_threshold_for(double readings);

/* Takes a finite reading, and returns whether it raises an alarm. */
bool tvseg_watcher_add(struct tvseg_watcher *watcher, const struct tvseg_vigilance *vigilance,
                       double value, struct tvseg_alarm *alarm);

/* Every few readings after the last alarm, until they are plenty, measures its `after` again.
 * Returns whether it did. */
bool tvseg_watcher_revise(const struct tvseg_watcher *watcher, struct tvseg_alarm *alarm);

/* Whether its change of level is surely so large; or probably, once there are plenty of readings.
 */
bool tvseg_alarm_exceeds(const struct tvseg_alarm *alarm, double shift);

#endif
