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
#include "base/parallel.h"
#include "model/squares.h"
#include "numeric/order.h"
#include "search/choose.h"
#include "search/partitions.h"
#include "select/fits.h"

enum {
    MOST_ROUNDS = 6,
    PATIENCE = 64, /* rows that a change tries beyond its best so far */
    BEAM = 3,      /* the last choice is among few changes, nearly all of them real */
    CHUNK = 4096,  /* rows for one thread at a time */
    LEAST_BLOCK_ROWS = 32,
};

/* Linearised about one fit to a whole long series, every regime looks overdispersed and is cut into
 * many segments.  So a long series is first fitted in pieces, each long enough for the model. */
enum { LONG_SERIES = 1 << 15, PIECE_GRAINS = 128, LEAST_PIECE_ROWS = 512 };

/* A round that gains less than this share of a price has found no change that matters. */
static const double SETTLED_SHARE = 0.5;

/* Where a fit has run off to infinity, g/w and its square must stay finite. */
static const double LEAST_WEIGHT = 1e-100;

struct expansion {
    struct tvseg_partition partition;
    struct tvseg_fits fits;
    double objective;
};

/* For each output, least squares on the working response η₀ + g/w with the weight w. */
struct working {
    const struct expansion *about;
    size_t outputs;
    double *responses, *weights; /* outputs × rows */
};

static void work_out(void *context, size_t chunk, size_t worker)
{
    (void)worker;
    const struct working *working = context;
    const struct expansion *about = working->about;
    const struct tvseg_design *design = about->fits.design;
    size_t m = working->outputs, start = chunk * CHUNK, rows = design->rows;
    size_t k = tvseg_partition_find(&about->partition, start);
    double *eta = tvseg_alloc(2 * m, sizeof *eta), *mean = eta + m;
    for (size_t row = start; row < tvseg_fewer(start + CHUNK, rows); row++) {
        k += row == about->partition.ends[k];
        tvseg_fits_predict(&about->fits, k, tvseg_design_x(design, row), eta);
        for (size_t j = 0; j < m; j++)
            mean[j] = eta[j];
        tvseg_fits_link(&about->fits, tvseg_design_exposure(design, row), mean);
        for (size_t j = 0; j < m; j++) {
            double g = tvseg_design_observed(design, row, j) - mean[j];
            double w = tvseg_working_weight(about->fits.family, design, mean, j, &g);
            w = tvseg_max(w, LEAST_WEIGHT);
            working->responses[j * rows + row] = eta[j] + g / w;
            working->weights[j * rows + row] = w * tvseg_design_weight(design, row);
        }
    }
    free(eta);
}

/* The squares of the response add up alike under every cut, and can be huge, so they are left out.
 */
static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct working *working = context;
    struct tvseg_design design = *working->about->fits.design;
    struct tvseg_squares_layout at = tvseg_marginal_layout(&design);
    design.responses = 1;
    memset(stats, 0, working->outputs * at.size * sizeof *stats);
    for (size_t j = 0; j < working->outputs; j++, stats += at.size) {
        design.y = working->responses + j * design.rows;
        design.weight = working->weights + j * design.rows;
        tvseg_accumulate_marginal(&design, start, end, stats);
        stats[at.yy] = 0;
    }
}

static void losses(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *halves)
{
    (void)spans;
    const struct tvseg_design *design = ((const struct working *)context)->about->fits.design;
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
    size_t n = design->regressors, m = tvseg_design_outputs(design);
    double *room = tvseg_resize(NULL, 2 * m * design->rows, sizeof *room);
    struct working working = {about, m, room, room + m * design->rows};
    tvseg_parallel_for(tvseg_parts(design->rows, CHUNK), work_out, &working);
    struct tvseg_sums sums;
    tvseg_sums_build(&sums,
                     &(struct tvseg_cost){.context = &working,
                                          .rows = design->rows,
                                          .stats_size = m * tvseg_marginal_layout(design).size,
                                          .scratch_size = n * (n + 1),
                                          .block_rows = tvseg_more(n * n, LEAST_BLOCK_ROWS),
                                          .summarise = summarise,
                                          .losses = losses});
    struct tvseg_partition partition = tvseg_search(&sums, goal, grain);
    tvseg_sums_free(&sums);
    free(room);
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
static struct expansion expand(const struct tvseg_likelihood *likelihood,
                               const struct tvseg_goal *goal, struct tvseg_partition partition)
{
    const struct tvseg_family *family = likelihood->family;
    const struct tvseg_design *design = likelihood->design;
    struct tvseg_fits fits = tvseg_fits_of(family, design, &partition, likelihood->memo);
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

struct tvseg_partition tvseg_search_linearised(const struct tvseg_likelihood *likelihood,
                                               const struct tvseg_sums *sums,
                                               const struct tvseg_goal *goal, size_t grain)
{
    size_t rows = likelihood->design->rows;
    size_t piece =
        tvseg_more(tvseg_more(PIECE_GRAINS * tvseg_likelihood_grain(likelihood), LEAST_PIECE_ROWS),
                   goal->min_length);
    struct expansion best =
        expand(likelihood, goal, tvseg_partition_grid(rows, rows < LONG_SERIES ? rows : piece));
    struct expansion other = {0};
    if (goal->segments > 1 || best.partition.count > 1)
        best.objective = INFINITY;
    double gained = INFINITY;
    for (size_t round = 0; round < MOST_ROUNDS && gained > SETTLED_SHARE * goal->price; round++) {
        discard(&other);
        other = expand(likelihood, goal, search_about(&best, goal, grain));
        gained = best.objective - other.objective;
        if (gained > 0) {
            struct expansion former = best;
            best = other;
            other = former;
        }
    }
    /* Where a fit runs off to infinity, w is 0, and the expansion sees no gain in a real change.
     * So if the best cut and the runner-up differ in their counts, each may hold changes that the
     * other lacks, and the true loss chooses among them all. */
    struct tvseg_partition partition = tvseg_partition_copy(&best.partition);
    if (best.partition.count != other.partition.count && other.objective < INFINITY &&
        goal->segments == 0) {
        free(partition.ends);
        partition = tvseg_partition_union(&best.partition, &other.partition);
        tvseg_choose_by_price(sums, goal, BEAM, &partition);
    }
    discard(&best);
    discard(&other);
    return partition;
}
