/* The best labelling of a sequence whose visits must be long. */
#ifndef TVSEG_NUMERIC_VISITS_H
#define TVSEG_NUMERIC_VISITS_H

#include <stddef.h>

/* Fills `path` with a state for each of the items, so that the sum of their gains is the largest
 * among the paths whose every visit has `min_length` rows or more.  If all the items together are
 * shorter, they are one visit.
 *
 * `lengths` has each item's rows, or is NULL for 1.  `gains` is items × states, and finite.  The
 * time is in proportion to its size. */
void tvseg_long_visits(size_t items, size_t states, const size_t *lengths, const double *gains,
                       size_t min_length, size_t *path);

#endif
