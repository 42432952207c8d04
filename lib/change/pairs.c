#include "change/pairs.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "select/auto.h"

/* The detector seeks changes of correlation among at most this many columns. */
enum { MOST_COLUMNS = 32 };

/* Fisher's z of n rows has the variance 1/(n − 3).  Correlations are multiplied by STRONGEST, so
 * that z is finite for two equal columns. */
enum { FISHER_ROWS = 3 };
static const double STRONGEST = 0.999;

/* A correlation has plainly moved at so many standard errors. */
static const double PLAIN = 3;

struct correlation {
    double value, variance; /* the latter is of its z */
};

/* Copies a pair's rows start … end − 1 to `y`; only the complete ones, if `complete`. */
static size_t gather(const struct tvseg_design *design, const size_t pair[2], size_t start,
                     size_t end, bool complete, double *y)
{
    size_t count = 0;
    for (size_t row = start; row < end; row++) {
        y[2 * count] = tvseg_design_y(design, row)[pair[0]];
        y[2 * count + 1] = tvseg_design_y(design, row)[pair[1]];
        count += complete && isnan(y[2 * count] + y[2 * count + 1]) ? 0 : 1;
    }
    return count;
}

static struct correlation correlation_of(const struct tvseg_design *design, const size_t pair[2],
                                         size_t start, size_t end, double *y)
{
    size_t count = gather(design, pair, start, end, true, y);
    if (count <= FISHER_ROWS)
        return (struct correlation){NAN, NAN};
    return (struct correlation){gsl_stats_correlation(y, 2, y + 1, 2, count),
                                1 / (double)(count - FISHER_ROWS)};
}

static double fisher_z(struct correlation correlation)
{
    return atanh(STRONGEST * correlation.value);
}

/* The detector's own test, on these two columns and these two segments. */
static void weigh(const struct tvseg_design *design, const size_t pair[2], size_t start, size_t end,
                  double *y, struct tvseg_change *change)
{
    const double floors[] = {design->variance_floor[pair[0]], design->variance_floor[pair[1]]};
    const struct tvseg_design both = {.rows = gather(design, pair, start, end, false, y),
                                      .responses = 2,
                                      .regressors = 1,
                                      .intercept = true,
                                      .y = y,
                                      .x = design->x,
                                      .variance_floor = floors};
    size_t ends[] = {change->row - start, end - start};
    struct tvseg_evidence evidence;
    tvseg_select_evidence(&both, &(struct tvseg_auto_request){0},
                          &(struct tvseg_partition){ends, 2}, &evidence);
    change->p_value =
        tvseg_p_among(evidence.p_value[1], design->responses * (design->responses - 1) / 2);
    change->row_low = start + evidence.start_low[1];
    change->row_high = start + evidence.start_high[1];
    tvseg_evidence_free(&evidence);
}

bool tvseg_pair_explain(const struct tvseg_design *design, const struct tvseg_partition *partition,
                        size_t k, size_t pair[2], struct tvseg_change *change)
{
    size_t start = tvseg_partition_start(partition, k), row = partition->ends[k];
    size_t end = partition->ends[k + 1], columns = design->responses;
    if (columns < 2 || columns > MOST_COLUMNS)
        return false;
    double *y = tvseg_resize(NULL, 2 * (end - start), sizeof *y), best = PLAIN;
    for (size_t i = 0; i < columns; i++)
        for (size_t j = i + 1; j < columns; j++) {
            struct correlation a = correlation_of(design, (size_t[]){i, j}, start, row, y);
            struct correlation b = correlation_of(design, (size_t[]){i, j}, row, end, y);
            double errors = fabs(fisher_z(b) - fisher_z(a)) / sqrt(a.variance + b.variance);
            if (!(errors > best))
                continue;
            best = errors;
            pair[0] = i;
            pair[1] = j;
            *change = (struct tvseg_change){
                .row = row, .kind = TVSEG_CHANGE_CORRELATION, .before = a.value, .after = b.value};
        }
    if (best > PLAIN)
        weigh(design, pair, start, end, y, change);
    free(y);
    return best > PLAIN;
}
