#include "numeric/gram.h"

#include <string.h>

#include "base/simd.h"
#include "base/size.h"

enum { TILE = TVSEG_GRAM_TILE };

void tvseg_gram_start(struct tvseg_gram *gram, size_t width)
{
    gram->width = tvseg_parts(width, TILE) * TILE;
    gram->count = 0;
    memset(gram->sums, 0, gram->width * gram->width * sizeof *gram->sums);
}

/* Each tile on or above the diagonal is summed over all the rows in registers. */
TVSEG_KERNEL static void add_tiles(struct tvseg_gram *gram)
{
    size_t width = gram->width;
    for (size_t top = 0; top < width; top += TILE)
        for (size_t left = top; left < width; left += TILE) {
            tvseg_lanes tile[TILE] = {{0}};
            for (size_t t = 0; t < gram->count; t++) {
                const double *z = gram->rows + t * width;
                tvseg_lanes weighted = *(const tvseg_lanes *)(z + left) * gram->weights[t];
                for (size_t i = 0; i < TILE; i++)
                    tile[i] += weighted * z[top + i];
            }
            for (size_t i = 0; i < TILE; i++)
                *(tvseg_lanes *)(gram->sums + (top + i) * width + left) += tile[i];
        }
}

void tvseg_gram_flush(struct tvseg_gram *gram)
{
    add_tiles(gram);
    gram->count = 0;
}
