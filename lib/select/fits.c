#include "select/fits.h"

#include <stdlib.h>

#include "base/memory.h"
#include "model/block.h"
#include "search/partitions.h"

struct fitting {
    struct tvseg_fits fits;
    const struct tvseg_partition *partition;
    struct tvseg_memo *memo;
    double *losses;
};

static void fit_batch(void *context, size_t first, size_t last)
{
    const struct fitting *fitting = context;
    const struct tvseg_fits *fits = &fitting->fits;
    struct tvseg_block block = tvseg_block_create(fits->family, fits->design);
    for (size_t k = first; k < last; k++) {
        tvseg_block_cover(fits->family, &block, tvseg_partition_start(fitting->partition, k),
                          fitting->partition->ends[k]);
        fitting->losses[k] = tvseg_memo_estimate(fitting->memo, fits->family, &block,
                                                 fits->theta + k * fits->dimension);
    }
    tvseg_block_free(&block);
}

struct tvseg_fits tvseg_fits_of(const struct tvseg_family *family,
                                const struct tvseg_design *design,
                                const struct tvseg_partition *partition, struct tvseg_memo *memo)
{
    if (family->spread != TVSEG_SPREAD_FIXED)
        family = &tvseg_lsq;
    size_t d = family->dimension(design);
    struct fitting fitting = {
        {family, design, d, tvseg_alloc(partition->count * d, sizeof(double)), 0},
        partition,
        memo,
        tvseg_alloc(partition->count, sizeof(double))};
    tvseg_visit_segments(partition, fit_batch, &fitting);
    for (size_t k = 0; k < partition->count; k++)
        fitting.fits.loss += fitting.losses[k];
    free(fitting.losses);
    return fitting.fits;
}

void tvseg_fits_link(const struct tvseg_fits *fits, double exposure, double *values)
{
    fits->family->distribution->inverse_link(tvseg_design_outputs(fits->design), exposure, values);
}

void tvseg_fits_expect(const struct tvseg_fits *fits, size_t segment, size_t start, size_t end,
                       double *means)
{
    const struct tvseg_design *design = fits->design;
    size_t m = tvseg_design_outputs(design), rows = end - start;
    size_t distinct = design->x_stride || design->exposure || rows == 0 ? rows : 1;
    for (size_t i = 0; i < distinct; i++) {
        tvseg_fits_predict(fits, segment, tvseg_design_x(design, start + i), means + i * m);
        tvseg_fits_link(fits, design->exposure ? design->exposure[start + i] : 1, means + i * m);
    }
    for (size_t j = 0; j < m; j++) {
        double mean = means[j];
        for (size_t i = distinct; i < rows; i++)
            means[i * m + j] = mean;
    }
}
