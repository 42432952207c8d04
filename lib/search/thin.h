/* Thinning out changes by their gain, which is what the loss would rise by without one. */
#ifndef TVSEG_SEARCH_THIN_H
#define TVSEG_SEARCH_THIN_H

#include "model/partition.h"
#include "search/cost.h"

/* The gain of each change, in an array that the caller frees.  The first segment starts at row
 * `origin`. */
double *tvseg_change_gains(const struct tvseg_sums *sums, size_t origin,
                           const struct tvseg_partition *partition);

/* Drops up to `most` changes whose merit is no more than `threshold`, the lowest of each
 * neighbourhood first.  It never drops two neighbours: when two changes share one step, each has
 * little merit only while the other remains.  Returns how many were dropped. */
size_t tvseg_thin(const double *merits, double threshold, size_t most,
                  struct tvseg_partition *partition);

/* Drops the changes of least gain until no more than `segments` remain. */
void tvseg_thin_down_to(const struct tvseg_sums *sums, size_t segments,
                        struct tvseg_partition *partition);

#endif
