#include "select/likelihood.h"

#include <math.h>

#include "base/size.h"
#include "model/squares.h"
#include "select/linearised.h"

/* The grain of a search: fine where that takes no time, and never so coarse that a segment of a
 * dozen rows is lost. */
enum { FINE_GRAIN = 2, COARSE_GRAIN = 8, ROWS_PER_GRAIN = 8192 };

static void accumulate(const void *context, size_t start, size_t end, double *stats)
{
    const struct tvseg_likelihood *likelihood = context;
    const struct tvseg_groups *groups = &likelihood->groups;
    if (groups->count == 0) {
        likelihood->family->accumulate(likelihood->design, start, end, stats);
        return;
    }
    size_t size = likelihood->family->stats_size(&groups->level);
    for (size_t row = start; row < end; row++)
        likelihood->family->accumulate(&groups->level, row, row + 1,
                                       stats + groups->of_row[row] * size);
}

static double grouped_loss(const struct tvseg_likelihood *likelihood, struct tvseg_block block)
{
    block.design = &likelihood->groups.level;
    size_t size = likelihood->family->stats_size(block.design);
    double sum = 0;
    for (size_t group = 0; group < likelihood->groups.count; group++, block.stats += size)
        sum += likelihood->family->least_loss(&block);
    return sum;
}

static double scaled_squares(const struct tvseg_block *block, const double *variances)
{
    const struct tvseg_design *design = block->design;
    size_t size = tvseg_marginal_layout(design).size;
    double sum = 0;
    for (size_t j = 0; j < design->responses; j++)
        sum +=
            tvseg_residual_squares(design, block->stats + j * size, block->scratch) / variances[j];
    return sum / 2;
}

static double surcharge(const struct tvseg_likelihood *likelihood, size_t rows)
{
    size_t last = likelihood->surcharge_count - 1;
    if (rows <= last)
        return likelihood->surcharges[rows];
    return likelihood->surcharges[last] * (double)last / (double)rows;
}

static double loss_from_stats(const void *context, size_t start, size_t end, const double *stats,
                              double *scratch)
{
    const struct tvseg_likelihood *likelihood = context;
    struct tvseg_block block = {likelihood->design, start, end, stats, scratch};
    double loss = likelihood->variances      ? scaled_squares(&block, likelihood->variances)
                  : likelihood->groups.count ? grouped_loss(likelihood, block)
                                             : likelihood->family->least_loss(&block);
    if (likelihood->credits)
        loss -= likelihood->credits[start];
    if (likelihood->surcharges)
        loss += surcharge(likelihood, end - start);
    return likelihood->burden > 0 ? loss + likelihood->burden / sqrt((double)(end - start)) : loss;
}

static double loss_from_rows(const void *context, size_t start, size_t end, const double *stats,
                             double *scratch)
{
    const struct tvseg_likelihood *likelihood = context;
    double *theta = scratch + likelihood->family->scratch_size(likelihood->design);
    return likelihood->family->estimate(
        &(struct tvseg_block){likelihood->design, start, end, stats, scratch}, theta);
}

struct tvseg_cost tvseg_likelihood_cost(struct tvseg_likelihood *likelihood,
                                        struct tvseg_pool *pool)
{
    const struct tvseg_family *family = likelihood->family;
    const struct tvseg_design *design = likelihood->design;
    size_t stats_size = family->stats_size(design);
    if (stats_size == 0 && family->least_loss)
        likelihood->groups = tvseg_groups_find(design, pool);
    if (likelihood->groups.count > 0)
        stats_size = likelihood->groups.count * family->stats_size(&likelihood->groups.level);
    return (struct tvseg_cost){
        .context = likelihood,
        .rows = design->rows,
        .stats_size = stats_size,
        .scratch_size = family->scratch_size(design) + family->dimension(design),
        .accumulate = accumulate,
        .loss = stats_size > 0 ? loss_from_stats : loss_from_rows,
    };
}

/* A run must also be twice as long as it takes to fit it exactly, and not much shorter than the
 * list of classes, which every loss reads. */
static size_t grain_of(const struct tvseg_family *family, const struct tvseg_design *design)
{
    size_t grain = FINE_GRAIN + design->rows / ROWS_PER_GRAIN;
    size_t least = 2 * family->min_length(design) + design->classes / COARSE_GRAIN;
    if (grain > COARSE_GRAIN)
        grain = COARSE_GRAIN;
    return tvseg_more(grain, least);
}

double tvseg_likelihood_search(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                               struct tvseg_partition *partition)
{
    const struct tvseg_likelihood *likelihood = sums->cost.context;
    size_t grain = grain_of(likelihood->family, likelihood->design);
    if (sums->cost.stats_size > 0)
        return tvseg_search_fast(sums, goal, grain, partition);
    return tvseg_search_linearised(likelihood->family, likelihood->design, sums, goal, grain,
                                   partition);
}
