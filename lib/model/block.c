#include "model/block.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct tvseg_block tvseg_block_create(const struct tvseg_family *family,
                                      const struct tvseg_design *design)
{
    return (struct tvseg_block){
        .design = design,
        .stats = tvseg_alloc(family->stats_size(design), sizeof(double)),
        .scratch = tvseg_alloc(family->scratch_size(design), sizeof(double)),
    };
}

/* They are const to the families, but this file allocated them. */
static double *own_stats(const struct tvseg_block *block)
{
    return (double *)block->stats;
}

void tvseg_block_cover(const struct tvseg_family *family, struct tvseg_block *block, size_t start,
                       size_t end)
{
    memset(own_stats(block), 0, family->stats_size(block->design) * sizeof(double));
    block->start = block->end = start;
    tvseg_block_extend(family, block, end);
}

void tvseg_block_extend(const struct tvseg_family *family, struct tvseg_block *block, size_t end)
{
    if (family->stats_size(block->design) > 0)
        family->accumulate(block->design, block->end, end, own_stats(block));
    block->end = end;
}

void tvseg_block_free(struct tvseg_block *block)
{
    free(own_stats(block));
    free(block->scratch);
    *block = (struct tvseg_block){0};
}
