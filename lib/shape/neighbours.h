/* Each window's nearest neighbour within any stretch of the series, from one search.
 *
 * Going out from a window, either way, a record is a window that is more like it than any before.
 * Its nearest neighbour in a stretch is the best of its records that lies there.  A scan of n
 * windows has only about log n records, so a short list answers for every stretch. */
#ifndef TVSEG_SHAPE_NEIGHBOURS_H
#define TVSEG_SHAPE_NEIGHBOURS_H

#include <stdint.h>

#include "shape/windows.h"

/* Neighbours are sought at most so many points either way, which makes the time linear.  A wider
 * window has coarser points, and sees further. */
enum { TVSEG_HORIZON = 1024 };

enum { TVSEG_MOST_RECORDS = 16 };

/* Best first, as points from the window.  0 fills the rest.  None overlaps the window. */
struct tvseg_records {
    int16_t lag[TVSEG_MOST_RECORDS];
};

/* Finds the records of `count` windows: `first`, and every `stride` points after it. */
void tvseg_neighbours_find(const struct tvseg_windows *windows, size_t horizon, size_t first,
                           size_t stride, size_t count, struct tvseg_records *records);

#endif
