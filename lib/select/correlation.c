#include "select/correlation.h"

#include <stdlib.h>
#include <string.h>

#include "noise/logistic.h"
#include "noise/significance.h"
#include "numeric/dense.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "search/search.h"

/* A segment needs ROWS_PER_COLUMN × p + SPARE_ROWS rows.  With fewer, the likelihood ratio of a
 * covariance runs well above its χ² distribution. */
enum { ROWS_PER_COLUMN = 5, SPARE_ROWS = 10 };

/* Added to the variances, which are about 1, so that copied columns keep a determinant above 0. */
static const double RIDGE = 0.05;

/* The statistics of a span are Σ uuᵀ, p × p, and the number of its rows. */
static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    const struct tvseg_correlation *correlation = context;
    size_t p = correlation->columns;
    memset(stats, 0, (p * p + 1) * sizeof *stats);
    for (const double *u = correlation->u + start * p; u < correlation->u + end * p; u += p) {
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
static void losses(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *halves)
{
    (void)spans;
    const struct tvseg_correlation *correlation = context;
    size_t p = correlation->columns;
    for (size_t i = 0; i < count; i++, stats += p * p + 1)
        halves[i] =
            factor(p, stats, scratch)
                ? stats[p * p] / 2 * tvseg_cholesky_log_det(p, scratch) / correlation->discount
                : 0;
}

/* Writes each row's standardised innovations.  A missing one makes the row's first entry NaN. */
static void fill_innovations(const struct tvseg_hypothesis *hypothesis, double *u)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(signal);
    double *column = tvseg_resize(NULL, signal->rows, sizeof *column);
    for (size_t k = 0, p = signal->columns; k < hypothesis->partition.count; k++) {
        size_t start = tvseg_partition_start(&hypothesis->partition, k);
        size_t count = hypothesis->partition.ends[k] - start;
        tvseg_segment_fit(hypothesis, start, start + count, &fit);
        for (size_t j = p; j-- > 0;) {
            double scale = 1 / sqrt(fit.lines[j].variance), *row = u + start * p;
            tvseg_residuals(signal, &fit, j, start, count, TVSEG_FILTERED, column);
            tvseg_whiten(hypothesis->columns[j].measured.serial, count, column);
            for (size_t i = 0; i < count; i++, row += p)
                row[isnan(column[i]) ? 0 : j] += column[i] * scale;
        }
    }
    free(column);
    tvseg_segment_fit_free(&fit);
}

/* Whitens the rows by their pooled covariance, and shortens those whose squared length is more than
 * a standard deviation above its mean.  Heavy tails then raise no likelihood ratio.  Returns the
 * log-likelihood that the pooled correlations gain. */
static double whiten(const struct tvseg_correlation *correlation, size_t rows)
{
    size_t p = correlation->columns;
    double stats[TVSEG_MOST_CORRELATED * TVSEG_MOST_CORRELATED + 1],
        lower[TVSEG_MOST_CORRELATED * TVSEG_MOST_CORRELATED];
    summarise(correlation, 0, rows, stats);
    if (!factor(p, stats, lower))
        return 0;
    double longest = sqrt((double)p + sqrt(2 * (double)p)), gain = 0;
    for (double *u = correlation->u; u < correlation->u + rows * p; u += p) {
        tvseg_lower_solve(p, lower, 1, u);
        tvseg_scale(p, longest / tvseg_max(tvseg_norm(p, u), longest), u);
    }
    for (size_t i = 0; i < p; i++)
        gain += log(tvseg_norm(i + 1, lower + i * p) / lower[i * p + i]);
    return gain * stats[p * p];
}

static double parameters_of(size_t p)
{
    return (double)(p * (p + 1)) / 2;
}

bool tvseg_correlation_open(struct tvseg_correlation *correlation,
                            const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    size_t rows = signal->rows, p = signal->columns;
    *correlation = (struct tvseg_correlation){
        .columns = p,
        .min_length = tvseg_more(ROWS_PER_COLUMN * p + SPARE_ROWS, signal->min_length)};
    if (p < 2 || p > TVSEG_MOST_CORRELATED || rows < 2 * correlation->min_length)
        return false;
    for (size_t j = 0; j < p; j++)
        correlation->discount +=
            hypothesis->noise[j].variance / hypothesis->columns[j].measured.variance / (double)p;
    correlation->u = tvseg_alloc(rows * p, sizeof *correlation->u);
    fill_innovations(hypothesis, correlation->u);
    correlation->found = whiten(correlation, rows) > tvseg_price_of_change(1, parameters_of(p - 1));
    tvseg_sums_build(&correlation->sums, &(struct tvseg_cost){.context = correlation,
                                                              .rows = rows,
                                                              .stats_size = p * p + 1,
                                                              .scratch_size = p * p,
                                                              .block_rows = correlation->min_length,
                                                              .summarise = summarise,
                                                              .losses = losses});
    return true;
}

void tvseg_correlation_close(struct tvseg_correlation *correlation)
{
    tvseg_sums_free(&correlation->sums);
    free(correlation->u);
}

static double gain_of(const struct tvseg_correlation *correlation, size_t start, size_t row,
                      size_t end)
{
    const struct tvseg_sums *sums = &correlation->sums;
    if (row < start + correlation->min_length || end < row + correlation->min_length)
        return 0;
    double *scratch = tvseg_sums_scratch(sums);
    double gain = tvseg_sums_loss(sums, start, end, scratch) -
                  tvseg_sums_loss(sums, start, row, scratch) -
                  tvseg_sums_loss(sums, row, end, scratch);
    free(scratch);
    return gain;
}

/* A change of level often comes with one of correlation, and is then found twice, a few rows
 * apart.  So a new change must pay its price between the changes on either side of it. */
void tvseg_correlation_add_changes(struct tvseg_correlation *correlation,
                                   struct tvseg_partition *partition)
{
    size_t rows = correlation->sums.cost.rows, p = correlation->columns, count = 0;
    struct tvseg_goal goal = {.price = tvseg_price_of_change((double)rows, parameters_of(p)),
                              .min_length = correlation->min_length};
    struct tvseg_partition found = tvseg_search(&correlation->sums, &goal, goal.min_length);
    size_t *ends = tvseg_alloc(partition->count + found.count, sizeof *ends);
    for (size_t k = 0, next = 0; k < partition->count; k++) {
        for (; found.ends[next] < partition->ends[k]; next++) {
            size_t row = found.ends[next],
                   end = tvseg_fewer(found.ends[next + 1], partition->ends[k]);
            while (row < end && isnan(correlation->u[row * p]))
                row++; /* missing rows join the earlier segment */
            if (gain_of(correlation, count > 0 ? ends[count - 1] : 0, row, end) > goal.price)
                ends[count++] = row;
        }
        ends[count++] = partition->ends[k];
    }
    correlation->found |= count > partition->count;
    free(found.ends);
    free(partition->ends);
    *partition = (struct tvseg_partition){ends, count};
}

/* A row's score is its squared length under the earlier covariance, less that under the later. */
struct tvseg_rate tvseg_correlation_rate(const struct tvseg_correlation *correlation, size_t start,
                                         size_t row, size_t end, bool neighboured)
{
    size_t p = correlation->columns, count = 0, before = 0;
    double gain = gain_of(correlation, start, row, end),
           lower[2][TVSEG_MOST_CORRELATED * TVSEG_MOST_CORRELATED];
    double *scratch = tvseg_sums_scratch(&correlation->sums),
           *scores = tvseg_alloc(end - start, sizeof *scores);
    for (size_t side = 0; side < 2 && gain > 0; side++) {
        tvseg_sums_get(&correlation->sums, side ? row : start, side ? end : row, scratch,
                       scratch + p * p + 1);
        gain = factor(p, scratch, lower[side]) ? gain : 0;
    }
    for (size_t t = start; t < end && gain > 0; t++) {
        double squares[2];
        for (size_t side = 0; side < 2; side++) {
            tvseg_lower_solve(p, lower[side], 1,
                              memcpy(scratch, correlation->u + t * p, p * sizeof *scratch));
            squares[side] = tvseg_dot(p, scratch, scratch);
        }
        scores[count] = squares[0] - squares[1];
        count += isnan(scores[count]) ? 0 : 1;
        before = t < row ? count : before;
    }
    gain = gain > 0 ? tvseg_min(gain, tvseg_logistic_gain(scores, before, count, gain)) : 0;
    free(scratch);
    free(scores);
    return tvseg_rate_of_gain(gain, parameters_of(p), (double)(row - start), (double)(end - row),
                              neighboured);
}
