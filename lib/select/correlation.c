#include "select/correlation.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "detect/price.h"
#include "numeric/dense.h"
#include "numeric/order.h"
#include "search/search.h"

/* The work grows with the square of the columns, and the rows that a change needs do too. */
enum { MOST_COLUMNS = 32 };

/* In fewer rows, a covariance's likelihood ratio is well above its χ². */
enum { ROWS_PER_COLUMN = 5, SPARE_ROWS = 10 };

/* Added to variances of about 1, so that copies of a column have a determinant. */
static const double RIDGE = 0.05;

/* The statistics of a run are Σ uuᵀ, p × p, and the number of its rows. */
struct innovations {
    size_t rows, columns;
    double *u; /* rows × columns; a row that lacks any has NaN first */
};

static void accumulate(const void *context, size_t start, size_t end, double *stats)
{
    const struct innovations *innovations = context;
    size_t p = innovations->columns;
    for (const double *u = innovations->u + start * p; u < innovations->u + end * p; u += p) {
        if (isnan(u[0]))
            continue;
        for (size_t i = 0; i < p; i++)
            tvseg_add_scaled(i + 1, u[i], u, stats + i * p);
        stats[p * p]++;
    }
}

/* Cholesky's factor of the covariance. */
static bool factor(size_t p, const double *stats, double *lower)
{
    double share = 1 / tvseg_max(stats[p * p], 1);
    for (size_t i = 0; i < p; i++)
        for (size_t j = 0; j <= i; j++)
            lower[i * p + j] = stats[i * p + j] * share + (i == j ? RIDGE : 0);
    return tvseg_cholesky(p, lower);
}

/* n/2 × log det(Σ uuᵀ / n) */
static double loss(const void *context, size_t start, size_t end, const double *stats,
                   double *scratch)
{
    (void)start;
    (void)end;
    size_t p = ((const struct innovations *)context)->columns;
    return factor(p, stats, scratch) ? stats[p * p] / 2 * tvseg_cholesky_log_det(p, scratch) : 0;
}

static void fill_column(const struct tvseg_hypothesis *hypothesis, size_t column, double *u)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    const struct tvseg_readings *readings = hypothesis->readings;
    const struct tvseg_noise *noise = &hypothesis->noise[column];
    for (size_t row = 0; row < readings->rows; row++)
        u[row] = NAN;
    for (size_t k = 0; k < partition->count; k++) {
        struct tvseg_run run = tvseg_readings_column_run(
            readings, column, tvseg_partition_start(partition, k), partition->ends[k]);
        struct tvseg_line line = tvseg_line_fit(&run, noise);
        /* A stuck column says nothing of its correlations. */
        if (line.squares > 0)
            tvseg_line_innovations(&line, &run, noise->serial, readings->columns[column].y,
                                   (size_t)run.last_t + 1, u + (size_t)run.first_t);
    }
}

static struct innovations innovations_of(const struct tvseg_hypothesis *hypothesis)
{
    size_t rows = hypothesis->readings->rows, p = hypothesis->readings->count;
    double *u = tvseg_alloc(rows * p, sizeof *u), *column = tvseg_alloc(rows, sizeof *column);
    for (size_t i = 0; i < p; i++) {
        fill_column(hypothesis, i, column);
        for (size_t row = 0; row < rows; row++)
            u[row * p + (isnan(column[row]) ? 0 : i)] = column[row];
    }
    free(column);
    return (struct innovations){rows, p, u};
}

/* Whitens the rows by their pooled covariance, and shortens those whose squared length is more than
 * a standard deviation above its mean.  Heavy tails then raise no likelihood ratio.  Returns the
 * log-likelihood that the pooled correlations gain. */
static double whiten(const struct innovations *innovations)
{
    size_t p = innovations->columns;
    double stats[MOST_COLUMNS * MOST_COLUMNS + 1] = {0}, lower[MOST_COLUMNS * MOST_COLUMNS];
    accumulate(innovations, 0, innovations->rows, stats);
    if (!factor(p, stats, lower))
        return 0;
    double longest = sqrt((double)p + sqrt(2 * (double)p)), gain = 0;
    for (double *u = innovations->u; u < innovations->u + innovations->rows * p; u += p) {
        tvseg_lower_solve(p, lower, 1, u);
        tvseg_scale(p, longest / tvseg_max(tvseg_norm(p, u), longest), u);
    }
    for (size_t i = 0; i < p; i++)
        gain += log(tvseg_norm(i + 1, lower + i * p) / lower[i * p + i]);
    return gain * stats[p * p];
}

/* Rows that lack a column leave the loss flat, and rounding would choose among them. */
static void skip_gaps(const struct innovations *innovations, struct tvseg_partition *found)
{
    for (size_t k = 0; k + 1 < found->count; k++)
        while (found->ends[k] + 1 < found->ends[k + 1] &&
               isnan(innovations->u[found->ends[k] * innovations->columns]))
            found->ends[k]++;
}

/* A change of level often comes with one of correlation, and is then found twice, a few rows
 * apart.  So a new change must pay its price between the changes on either side of it. */
static void add_new(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                    const struct tvseg_partition *found, struct tvseg_partition *partition)
{
    double work[2 * MOST_COLUMNS * MOST_COLUMNS + 1];
    size_t *ends = tvseg_alloc(partition->count + found->count, sizeof *ends), count = 0;
    for (size_t k = 0, next = 0; k < partition->count; k++) {
        for (; found->ends[next] < partition->ends[k]; next++) {
            size_t start = count > 0 ? ends[count - 1] : 0, row = found->ends[next];
            size_t end = tvseg_fewer(found->ends[next + 1], partition->ends[k]);
            if (row >= start + goal->min_length && end >= row + goal->min_length &&
                tvseg_sums_loss(sums, start, end, work) - tvseg_sums_loss(sums, start, row, work) -
                        tvseg_sums_loss(sums, row, end, work) >
                    goal->price)
                ends[count++] = row;
        }
        ends[count++] = partition->ends[k];
    }
    free(partition->ends);
    *partition = (struct tvseg_partition){ends, count};
}

bool tvseg_correlation_changes(struct tvseg_hypothesis *hypothesis)
{
    size_t rows = hypothesis->readings->rows, p = hypothesis->readings->count;
    size_t enough = ROWS_PER_COLUMN * p + SPARE_ROWS, known = hypothesis->partition.count;
    if (p < 2 || p > MOST_COLUMNS || rows < 2 * enough)
        return false;
    struct innovations innovations = innovations_of(hypothesis);
    double pairs = (double)(p * (p - 1)) / 2, pooled_gain = whiten(&innovations);

    struct tvseg_cost cost = {.context = &innovations,
                              .rows = rows,
                              .stats_size = p * p + 1,
                              .scratch_size = p * p,
                              .accumulate = accumulate,
                              .loss = loss};
    struct tvseg_goal goal = {.price = tvseg_price_of_change((double)rows, 1, pairs + (double)p),
                              .min_length = tvseg_more(enough, hypothesis->min_length)};
    struct tvseg_sums sums;
    struct tvseg_partition found = {0};
    tvseg_sums_build(&sums, &cost);
    tvseg_search_fast(&sums, &goal, goal.min_length, &found);
    skip_gaps(&innovations, &found);
    add_new(&sums, &goal, &found, &hypothesis->partition);
    tvseg_sums_free(&sums);
    free(found.ends);
    free(innovations.u);
    return hypothesis->partition.count > known || pooled_gain > tvseg_price_of_change(1, 1, pairs);
}
