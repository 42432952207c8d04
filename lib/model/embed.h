/* A design's angles as points in the plane, where a family for real numbers can compare them. */
#ifndef TVSEG_MODEL_EMBED_H
#define TVSEG_MODEL_EMBED_H

#include "base/memory.h"
#include "model/design.h"

/* The design with each circular response replaced by two, its cosine and sine.  They are centred,
 * and their variances add up to 1.  A design with none comes back as it is. */
struct tvseg_design tvseg_design_embed(const struct tvseg_design *design, struct tvseg_pool *pool);

#endif
