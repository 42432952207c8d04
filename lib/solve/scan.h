/* Looks inside a chain's segments for places where ‖g‖ passes its bound, which need a jump. */
#ifndef TVSEG_SOLVE_SCAN_H
#define TVSEG_SOLVE_SCAN_H

#include "solve/chain.h"

/* Zeroed, it is empty. */
struct tvseg_splits {
    size_t *rows; /* rising */
    size_t count, capacity;
    double worst; /* the largest ‖g‖ − λw, or 0 */
};

/* Lists the best places to split among those whose excess is above `threshold`.  `sums` is g at
 * the end of each segment.  Segments that still have a margin are skipped, unless the scan must be
 * `complete` and finds nothing in the others. */
void tvseg_scan(const struct tvseg_chain *chain, const double *sums, double threshold,
                bool complete, struct tvseg_splits *splits);

#endif
