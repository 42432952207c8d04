/* A guard against learning from other data than the segments were fitted to, such as the readings
 * where the fit had their differences. */
#ifndef TVSEG_MARKOV_VERIFY_H
#define TVSEG_MARKOV_VERIFY_H

#include "markov/schema.h"
#include "table/segments.h"

/* Checks that the rows of each track, in `histories`, give its segments' mean_Y to the digits
 * printed; or, for classes, that the table has a prob_CLASS for one of them.  Columns that the
 * table lacks are not checked. */
bool tvseg_markov_verify(const struct tvseg_schema *schema, const struct tvseg_segments *segments,
                         const struct tvseg_history *histories, struct tvseg_error *error);

#endif
