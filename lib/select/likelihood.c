#include "select/likelihood.h"

#include <string.h>

#include "base/size.h"
#include "select/linearised.h"

/* Short series are searched at a fine grain, since that is cheap.  The grain grows by one row for
 * every so many rows of the series. */
enum { ROWS_PER_GRAIN = 4096 };

enum { LEAST_BLOCK_ROWS = 32 };

static size_t stats_size_of(const struct tvseg_likelihood *likelihood)
{
    const struct tvseg_groups *groups = &likelihood->groups;
    return groups->count > 0 ? groups->count * likelihood->family->stats_size(&groups->level)
                             : likelihood->family->stats_size(likelihood->design);
}

static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct tvseg_likelihood *likelihood = context;
    memset(stats, 0, stats_size_of(likelihood) * sizeof *stats);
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

static void losses(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *least)
{
    const struct tvseg_likelihood *likelihood = context;
    const struct tvseg_family *family = likelihood->family;
    size_t size = stats_size_of(likelihood);
    for (size_t i = 0; i < count; i++) {
        struct tvseg_block block = {likelihood->design, spans[i].start, spans[i].end,
                                    stats + i * size, scratch};
        if (size == 0)
            least[i] = tvseg_memo_estimate(likelihood->memo, family, &block,
                                           scratch + family->scratch_size(block.design));
        else if (likelihood->groups.count > 0)
            least[i] = grouped_loss(likelihood, block);
        else
            least[i] = family->least_loss(&block);
    }
}

struct tvseg_cost tvseg_likelihood_cost(struct tvseg_likelihood *likelihood,
                                        struct tvseg_pool *pool)
{
    const struct tvseg_family *family = likelihood->family;
    const struct tvseg_design *design = likelihood->design;
    if (family->stats_size(design) == 0 && family->least_loss)
        likelihood->groups = tvseg_groups_find(design, pool);
    if (family->stats_size(design) == 0)
        likelihood->memo = tvseg_memo_create(family, design, pool);
    return (struct tvseg_cost){
        .context = likelihood,
        .rows = design->rows,
        .stats_size = stats_size_of(likelihood),
        .scratch_size = family->scratch_size(design) + family->dimension(design),
        .block_rows = tvseg_more(stats_size_of(likelihood) / design->responses, LEAST_BLOCK_ROWS),
        .summarise = summarise,
        .losses = losses,
    };
}

/* Twice the rows that the family can fit exactly.  Every loss reads all the classes, so many
 * classes add to the grain. */
size_t tvseg_likelihood_grain(const struct tvseg_likelihood *likelihood)
{
    const struct tvseg_design *design = likelihood->design;
    return 2 * likelihood->family->min_length(design) + design->classes / TVSEG_COARSE_GRAIN;
}

struct tvseg_partition tvseg_likelihood_search(const struct tvseg_sums *sums,
                                               const struct tvseg_goal *goal)
{
    const struct tvseg_likelihood *likelihood = sums->cost.context;
    size_t grain = tvseg_fewer(sums->cost.rows / ROWS_PER_GRAIN, TVSEG_COARSE_GRAIN);
    grain = tvseg_more(grain, tvseg_likelihood_grain(likelihood));
    if (sums->cost.stats_size > 0)
        return tvseg_search(sums, goal, grain);
    return tvseg_search_linearised(likelihood, sums, goal, grain);
}
