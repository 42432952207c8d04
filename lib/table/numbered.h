/* pandas calls columns without names 0, 1, 2, which might as well be a row. */
#ifndef TVSEG_TABLE_NUMBERED_H
#define TVSEG_TABLE_NUMBERED_H

#include "table/body.h"

/* Whether a record is such a header, as shown by the rows below it. */
bool tvseg_is_numbered(const struct tvseg_body *body, size_t record, char delimiter);

/* Whether it is a lone 0 over fractions, which nothing shows to be a header or a row. */
bool tvseg_may_be_numbered(const struct tvseg_body *body, size_t record);

#endif
