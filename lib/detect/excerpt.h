/* A short series that is like a long one: a few evenly spaced pieces of it, end to end. */
#ifndef TVSEG_DETECT_EXCERPT_H
#define TVSEG_DETECT_EXCERPT_H

#include "detect/readings.h"

/* Its length, which fixes φ to about 0.01. */
enum { TVSEG_EXCERPT_ROWS = 8192 };

/* `readings` must be no shorter.  Free the excerpt like any readings. */
void tvseg_excerpt_create(struct tvseg_readings *excerpt, const struct tvseg_readings *readings);

#endif
