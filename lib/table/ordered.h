/* Rows formatted on all threads, and written in order. */
#ifndef TVSEG_TABLE_ORDERED_H
#define TVSEG_TABLE_ORDERED_H

#include "table/writer.h"

/* Calls write(context, index, writer) for each index below `count`; `out` gets the rows as if
 * they had run one after another.  The rows of at most `held` of them wait in memory. */
void tvseg_write_ordered(struct tvseg_writer *out, size_t count, size_t held,
                         void (*write)(void *context, size_t index, struct tvseg_writer *out),
                         void *context);

#endif
