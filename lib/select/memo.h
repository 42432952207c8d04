/* The estimates that a family has lately made.  With no sufficient statistics each takes several
 * passes over its rows, and a search, its noise and its tests all ask for the same few spans. */
#ifndef TVSEG_SELECT_MEMO_H
#define TVSEG_SELECT_MEMO_H

#include "base/memory.h"
#include "model/family.h"

struct tvseg_memo;

/* For one family and a design that will not change.  It lasts as long as the pool. */
struct tvseg_memo *tvseg_memo_create(const struct tvseg_family *family,
                                     const struct tvseg_design *design, struct tvseg_pool *pool);

/* What family->estimate gives, from any thread.  `memo` may be NULL. */
double tvseg_memo_estimate(struct tvseg_memo *memo, const struct tvseg_family *family,
                           const struct tvseg_block *block, double *theta);

#endif
