#include "solve/rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/block.h"

double tvseg_rows_loss(const struct tvseg_family *family, struct tvseg_block *block,
                       const double *theta)
{
    const struct tvseg_design *design = block->design;
    size_t d = family->dimension(design);
    /* Line searches compare sums that differ in their last digits. */
    long double sum = 0;
    for (size_t row = 0; row < design->rows; row++) {
        if (!tvseg_design_has_row(design, row))
            continue;
        tvseg_block_cover(family, block, row, row + 1);
        double loss = family->loss(block, theta + row * d);
        if (!(loss < INFINITY))
            return INFINITY;
        sum += loss;
    }
    return (double)sum;
}

void tvseg_row_gradient(const struct tvseg_family *family, const struct tvseg_block *block,
                        size_t row, const double *theta, double *gradient)
{
    struct tvseg_block one = {block->design, row, row + 1, .scratch = block->scratch};
    if (tvseg_design_has_row(block->design, row))
        family->row_gradients(&one, theta, gradient);
    else
        memset(gradient, 0, family->dimension(block->design) * sizeof *gradient);
}

double tvseg_mean_curvature(const struct tvseg_family *family, const struct tvseg_block *block,
                            const double *theta)
{
    size_t d = family->dimension(block->design);
    size_t stride = family->hessian_diagonal ? 1 : d + 1;
    double *entries = tvseg_alloc(d * stride, sizeof *entries), trace = 0;
    (family->hessian_diagonal ? family->hessian_diagonal : family->hessian)(block, theta, entries);
    for (size_t i = 0; i < d; i++)
        trace += entries[i * stride];
    free(entries);
    return trace > 0 && trace < INFINITY ? trace / (double)(d * (block->end - block->start)) : 1;
}
