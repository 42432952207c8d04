/* The loss of a run of rows under its own best fit: all that a search knows of a model. */
#ifndef TVSEG_SEARCH_COST_H
#define TVSEG_SEARCH_COST_H

#include <stddef.h>

/* Rows start … end − 1. */
struct tvseg_span {
    size_t start, end;
};

/* Its functions are called from several threads at once. */
struct tvseg_cost {
    const void *context;
    size_t rows;
    size_t stats_size;   /* doubles; zeroed, they are those of no rows.  May be 0. */
    size_t scratch_size; /* doubles that `losses` may write on */
    size_t block_rows;   /* statistics are stored for blocks of so many rows, to shorten sums */

    /* Sets `stats` to those of rows start … end − 1. */
    void (*summarise)(const void *context, size_t start, size_t end, double *stats);
    /* The same for `count` spans, from each bound to the next.  May be NULL. */
    void (*summarise_each)(const void *context, size_t count, const size_t *bounds, double *stats);
    /* Joins `count` pairs in turn, moving all three on by `step` doubles.  `b` follows `a`, and
     * `joined` may be either of them, or the next of either.  NULL if statistics add. */
    void (*join)(const void *context, size_t count, ptrdiff_t step, const double *a,
                 const double *b, double *joined);
    /* Of many spans at once, so that it can vectorise.  Finite for any span that is not empty. */
    void (*losses)(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *losses);
};

/* The cost's `join`, forward through the arrays or, if `direction` is −1, backward. */
void tvseg_cost_join_each(const struct tvseg_cost *cost, size_t count, int direction,
                          const double *a, const double *b, double *joined);

static inline void tvseg_cost_join(const struct tvseg_cost *cost, const double *a, const double *b,
                                   double *joined)
{
    tvseg_cost_join_each(cost, 1, 0, a, b, joined);
}

static inline double tvseg_cost_loss(const struct tvseg_cost *cost, size_t start, size_t end,
                                     const double *stats, double *scratch)
{
    double loss;
    cost->losses(cost->context, 1, &(struct tvseg_span){start, end}, stats, scratch, &loss);
    return loss;
}

/* A cost with the statistics of 2^k blocks at a time, so that any span's take O(log T).  They are
 * only ever joined: differences of running totals would drown a quiet span in a loud series. */
struct tvseg_sums {
    struct tvseg_cost cost;
    size_t blocks;
    double *tree; /* node i joins nodes 2i and 2i + 1; block j is node blocks + j */
};

/* Copies the record, but not its context. */
void tvseg_sums_build(struct tvseg_sums *sums, const struct tvseg_cost *cost);
void tvseg_sums_free(struct tvseg_sums *sums);

/* One thread's scratch for the functions below.  The caller frees it. */
double *tvseg_sums_scratch(const struct tvseg_sums *sums);

/* Sets `stats` to those of rows start … end − 1. */
void tvseg_sums_get(const struct tvseg_sums *sums, size_t start, size_t end, double *stats,
                    double *scratch);

/* The same for `count` spans, from each bound to the next. */
void tvseg_sums_get_each(const struct tvseg_sums *sums, size_t count, const size_t *bounds,
                         double *stats, double *scratch);

double tvseg_sums_loss(const struct tvseg_sums *sums, size_t start, size_t end, double *scratch);

#endif
