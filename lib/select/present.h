/* A design without its empty rows.  A search runs on this, so that lengths count rows that hold
 * data, and missing rows join the earlier segment. */
#ifndef TVSEG_SELECT_PRESENT_H
#define TVSEG_SELECT_PRESENT_H

#include "base/memory.h"
#include "model/design.h"
#include "model/partition.h"

/* A view of `whole`, or of copies that are left in `pool`.  It may have no rows. */
struct tvseg_design tvseg_present_rows(const struct tvseg_design *whole, struct tvseg_pool *pool);

/* Turns a rising list of row numbers among the present rows into those of `whole`.  One past the
 * last present row becomes T. */
void tvseg_present_to_whole(const struct tvseg_design *whole, size_t *rows, size_t count);

#endif
