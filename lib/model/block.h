/* A block that owns its statistics and scratch, for one thread to move along a series. */
#ifndef TVSEG_MODEL_BLOCK_H
#define TVSEG_MODEL_BLOCK_H

#include "model/family.h"

/* It starts with no rows. */
struct tvseg_block tvseg_block_create(const struct tvseg_family *family,
                                      const struct tvseg_design *design);

/* Makes it rows start … end − 1. */
void tvseg_block_cover(const struct tvseg_family *family, struct tvseg_block *block, size_t start,
                       size_t end);

/* Adds the rows from its end up to `end` − 1. */
void tvseg_block_extend(const struct tvseg_family *family, struct tvseg_block *block, size_t end);

void tvseg_block_free(struct tvseg_block *block);

#endif
