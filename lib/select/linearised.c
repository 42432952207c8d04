/* Iteratively reweighted least squares, with a search inside each iteration.  About its segment's
 * fit η₀, a row's loss in each of its m predictors is taken to be
 *
 *     ½w(η − η₀)² − g(η − η₀),
 *
 * which has the statistics of least squares.  For counts and classes w is the fitted mean and g
 * the residual; for Huber's loss g is the clipped residual and w its share of the whole.  A cut
 * that this finds is kept only if the true loss agrees. */
#include "select/linearised.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "model/squares.h"
#include "search/choose.h"
#include "search/partitions.h"
#include "select/fits.h"

enum {
    MOST_ROUNDS = 6,
    PATIENCE = 64, /* rows that a change tries beyond its best so far */
    BEAM = 3,      /* the last choice is among few changes, nearly all of them real */
    FEW_OUTPUTS = 16,
    LEAST_BLOCK_ROWS = 32,
};

/* A round that gains less than this share of a price has found no change that matters. */
static const double SETTLED_SHARE = 0.5;

struct expansion {
    struct tvseg_partition partition;
    struct tvseg_fits fits;
    double objective;
};

static inline void add_row(const struct tvseg_fits *fits, size_t row, const double *eta,
                           const double *mean, double *stats)
{
    const struct tvseg_design *design = fits->design;
    struct tvseg_squares_layout at = tvseg_marginal_layout(design);
    size_t n = design->regressors;
    const double *x = tvseg_design_x(design, row);
    for (size_t j = 0; j < tvseg_design_outputs(design); j++, stats += at.size) {
        double g = tvseg_design_observed(design, row, j) - mean[j];
        if (isnan(g))
            continue;
        double w = tvseg_working_weight(fits->family, design, mean, j, &g);
        w *= tvseg_design_weight(design, row);
        g *= tvseg_design_weight(design, row);
        stats[at.yy] += (w * eta[j] + 2 * g) * eta[j];
        for (size_t i = 0; i < n; i++) {
            stats[at.xy + i] += (w * eta[j] + g) * x[i];
            for (size_t k = i; k < n; k++)
                stats[at.xx + i * n + k] += w * x[i] * x[k];
        }
    }
}

static size_t stats_size_of(const struct tvseg_design *design)
{
    return tvseg_design_outputs(design) * tvseg_marginal_layout(design).size;
}

static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct expansion *about = context;
    const struct tvseg_design *design = about->fits.design;
    size_t m = tvseg_design_outputs(design), k = tvseg_partition_find(&about->partition, start);
    double few[2 * FEW_OUTPUTS], *eta = m <= FEW_OUTPUTS ? few : tvseg_alloc(2 * m, sizeof *eta);
    double *mean = eta + m;
    memset(stats, 0, stats_size_of(design) * sizeof *stats);
    for (size_t row = start; row < end; row++) {
        k += row == about->partition.ends[k];
        tvseg_fits_predict(&about->fits, k, tvseg_design_x(design, row), eta);
        for (size_t j = 0; j < m; j++)
            mean[j] = eta[j];
        tvseg_fits_link(&about->fits, design->exposure ? design->exposure[row] : 1, mean);
        add_row(&about->fits, row, eta, mean, stats);
    }
    if (eta != few)
        free(eta);
}

static void losses(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *halves)
{
    (void)spans;
    const struct tvseg_design *design = ((const struct expansion *)context)->fits.design;
    size_t size = tvseg_marginal_layout(design).size;
    for (size_t i = 0; i < count; i++) {
        halves[i] = 0;
        for (size_t j = 0; j < tvseg_design_outputs(design); j++, stats += size)
            halves[i] += tvseg_residual_squares(design, stats, scratch) / 2;
    }
}

static struct tvseg_partition search_about(const struct expansion *about,
                                           const struct tvseg_goal *goal, size_t grain)
{
    const struct tvseg_design *design = about->fits.design;
    size_t n = design->regressors;
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &(struct tvseg_cost){.context = about,
                                                 .rows = design->rows,
                                                 .stats_size = stats_size_of(design),
                                                 .scratch_size = n * (n + 1),
                                                 .block_rows = tvseg_more(n * n, LEAST_BLOCK_ROWS),
                                                 .summarise = summarise,
                                                 .losses = losses});
    struct tvseg_partition partition = tvseg_search(&sums, goal, grain);
    tvseg_sums_free(&sums);
    return partition;
}

/* Moves the end of segment k toward `limit`, as far as pays with both fits held as they are.
 * Returns what that saves. */
static double slide(const struct tvseg_fits *fits, size_t k, size_t limit, size_t *end,
                    double *scratch)
{
    bool later = limit > *end;
    double saved = 0, best = 0;
    for (size_t at = *end; at != limit && (later ? at - *end : *end - at) < PATIENCE;) {
        size_t row = later ? at++ : --at;
        struct tvseg_block block = {fits->design, row, row + 1, NULL, scratch};
        double favours_later = fits->family->loss(&block, tvseg_fits_theta(fits, k)) -
                               fits->family->loss(&block, tvseg_fits_theta(fits, k + 1));
        saved += later ? -favours_later : favours_later;
        if (saved > best && saved < INFINITY) {
            best = saved;
            *end = at;
        }
    }
    return best;
}

/* Takes over the partition, fits it, and places its changes by the true loss. */
static struct expansion expand(const struct tvseg_family *family, const struct tvseg_design *design,
                               const struct tvseg_goal *goal, struct tvseg_partition partition)
{
    struct tvseg_fits fits = tvseg_fits_of(family, design, &partition);
    double objective = fits.loss + goal->price * (double)(partition.count - 1);
    double *scratch = tvseg_alloc(family->scratch_size(design), sizeof *scratch);
    for (size_t k = 0; k + 1 < partition.count; k++) {
        size_t earliest = tvseg_partition_start(&partition, k) + goal->min_length;
        objective -=
            slide(&fits, k, partition.ends[k + 1] - goal->min_length, &partition.ends[k], scratch);
        objective -= slide(&fits, k, earliest, &partition.ends[k], scratch);
    }
    free(scratch);
    return (struct expansion){partition, fits, objective};
}

static void discard(struct expansion *expansion)
{
    free(expansion->partition.ends);
    free(expansion->fits.theta);
}

struct tvseg_partition tvseg_search_linearised(const struct tvseg_family *family,
                                               const struct tvseg_design *design,
                                               const struct tvseg_sums *sums,
                                               const struct tvseg_goal *goal, size_t grain)
{
    struct expansion best =
        expand(family, design, goal, tvseg_partition_grid(design->rows, design->rows));
    struct expansion other = {0};
    if (goal->segments > 1)
        best.objective = INFINITY;
    double gained = INFINITY;
    for (size_t round = 0; round < MOST_ROUNDS && gained > SETTLED_SHARE * goal->price; round++) {
        discard(&other);
        other = expand(family, design, goal, search_about(&best, goal, grain));
        gained = best.objective - other.objective;
        if (gained > 0) {
            struct expansion former = best;
            best = other;
            other = former;
        }
    }
    /* Where a fit runs off to infinity w is 0, and the expansion gives up a real change for
     * nothing. So of two cuts that differ in number, each may hold changes that the other lacks. */
    struct tvseg_partition partition = tvseg_partition_copy(&best.partition);
    if (best.partition.count != other.partition.count && goal->segments == 0) {
        free(partition.ends);
        partition = tvseg_partition_union(&best.partition, &other.partition);
        tvseg_choose_by_price(sums, goal, BEAM, &partition);
    }
    discard(&best);
    discard(&other);
    return partition;
}
