/* Round values along an axis, and their labels. */
#ifndef TVSEG_PLOT_TICKS_H
#define TVSEG_PLOT_TICKS_H

#include <stdbool.h>
#include <stddef.h>

enum { TVSEG_MOST_TICKS = 40, TVSEG_LABEL_BYTES = 40 };

struct tvseg_tick {
    double value;
    char label[TVSEG_LABEL_BYTES];
    char context[TVSEG_LABEL_BYTES]; /* the date under a time, or the year under a date, if new */
};

struct tvseg_ticks {
    struct tvseg_tick at[TVSEG_MOST_TICKS];
    size_t count;
};

/* Each function gives rising ticks from `low` to `high`, at the first round step that is at least
 * `least_step`, which is positive. */

/* Steps of 1, 2 or 5 times a power of ten. */
void tvseg_number_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks);

/* The bounds and the ticks' values are logs to base 10, and the labels are the numbers. */
void tvseg_log_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks);

/* Values are seconds since 1970.  Steps are round parts of a second, minute, day, month or year. */
void tvseg_calendar_ticks(double low, double high, double least_step, struct tvseg_ticks *ticks);

/* Names a moment, on an axis of this `span` whose rows are about `step` apart: no finer than it
 * takes to find the place, and unless `dated` by the time of day alone. */
void tvseg_calendar_label(double seconds, double span, double step, bool dated,
                          char label[TVSEG_LABEL_BYTES]);

/* The least of 1, 2 and 5 times a power of ten that is at least `least`. */
double tvseg_round_step(double least);

#endif
