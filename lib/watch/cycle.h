/* A repeating profile, learnt as a stream goes: at each phase, the median over the last few cycles
 * of how far the reading lay from its cycle's level.  So a step or an outage, which spoils one
 * cycle, has no echo in the next. */
#ifndef TVSEG_WATCH_CYCLE_H
#define TVSEG_WATCH_CYCLE_H

#include <stddef.h>

struct tvseg_cycle;

/* For a period of about so many readings.  Release it with free(). */
struct tvseg_cycle *tvseg_cycle_create(size_t readings);

/* The reading less the profile, or NaN at a phase that no earlier cycle had.  `turns` is its time
 * in periods. */
double tvseg_cycle_adjust(struct tvseg_cycle *cycle, double turns, double value);

#endif
