/* The loss of a run of rows under its own best fit: all that a search knows of a model. */
#ifndef TVSEG_SEARCH_COST_H
#define TVSEG_SEARCH_COST_H

#include <stddef.h>

/* Both functions are called from several threads at once. */
struct tvseg_cost {
    const void *context;
    size_t rows;
    size_t stats_size;   /* sums over rows; may be 0, and `accumulate` is then not called */
    size_t scratch_size; /* doubles that `loss` may write on */

    /* Adds rows start … end − 1 to `stats`. */
    void (*accumulate)(const void *context, size_t start, size_t end, double *stats);
    /* Finite for any run that is not empty, however short.  Pruning assumes that cutting a run
     * in two does not raise its loss. */
    double (*loss)(const void *context, size_t start, size_t end, const double *stats,
                   double *scratch);
};

/* A cost with its statistics summed over blocks of 2^k leaves, so that any run's take O(log T).
 * They are only ever added: differences of running totals would drown a quiet run in a loud
 * series.  It takes at most two doubles a row. */
struct tvseg_sums {
    struct tvseg_cost cost;
    size_t leaf_rows, leaves;
    double *tree; /* node i is the sum of nodes 2i and 2i + 1; leaf j is node leaves + j */
};

/* Copies the record, but not its context. */
void tvseg_sums_build(struct tvseg_sums *sums, const struct tvseg_cost *cost);
void tvseg_sums_free(struct tvseg_sums *sums);

/* Sets `stats` to those of rows start … end − 1. */
void tvseg_sums_get(const struct tvseg_sums *sums, size_t start, size_t end, double *stats);

/* The loss of those rows.  `work` holds stats_size + scratch_size doubles. */
double tvseg_sums_loss(const struct tvseg_sums *sums, size_t start, size_t end, double *work);

/* sum = a + b; it may be either of them. */
static inline void tvseg_stats_add(size_t size, const double *a, const double *b, double *sum)
{
    for (size_t i = 0; i < size; i++)
        sum[i] = a[i] + b[i];
}

#endif
