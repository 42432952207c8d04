#include "change/rhythm.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/moments.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "shape/shape.h"

/* A column's own change is the given one if they lie within this share of the shorter segment. */
static const double NEAR = 0.2;

/* A period is measured on so many rows from the middle of a segment, which bounds its cost. */
enum { MOST_ROWS = 8192 };

/* Multiples of a period are peaks too, so the first that is this near the highest is taken. */
static const double NEARLY_HIGHEST = 0.7;

/* The lag of a peak of the autocovariances, after they have first turned negative.  It lies between
 * whole lags by a parabola.  NaN if there is none. */
static double first_peak(const double *sums, size_t lags)
{
    size_t turn = 0, best = 0;
    double highest = 0;
    while (turn < lags && sums[turn] >= 0)
        turn++;
    for (size_t lag = turn; lag < lags; lag++)
        highest = tvseg_max(sums[lag], highest);
    for (size_t lag = turn; lag < lags && !(best && sums[lag] < 0); lag++)
        if (sums[lag] > (best ? sums[best] : NEARLY_HIGHEST * highest))
            best = lag;
    if (best == 0 || best + 1 == lags)
        return NAN;
    double rise = sums[best] - sums[best - 1], fall = sums[best] - sums[best + 1];
    return (double)best + (rise - fall) / (2 * (rise + fall));
}

static double period_of(const double *y, size_t start, size_t end)
{
    size_t count = tvseg_fewer(end - start, MOST_ROWS), lags = count / 2;
    y += start + (end - start - count) / 2;
    double *centred = tvseg_alloc(count + lags, sizeof *centred), *sums = centred + count;
    double mean = tvseg_moments_of(y, count).mean;
    for (size_t i = 0; i < count; i++)
        centred[i] = isnan(y[i]) ? 0 : y[i] - mean;
    for (size_t lag = 0; lag < lags; lag++)
        sums[lag] = tvseg_dot(count - lag, centred, centred + lag);
    double period = first_peak(sums, lags);
    free(centred);
    return period;
}

static void explain_change(const struct tvseg_design *design, size_t start, size_t end,
                           double max_p, struct tvseg_finding *finding)
{
    size_t row = finding->change.row;
    struct tvseg_design both = tvseg_design_rows(design, start, end);
    struct tvseg_partition cut;
    struct tvseg_shape_change *found =
        tvseg_shape_find(&both, &(struct tvseg_shape_request){.segments = 2}, &cut);
    double distance = fabs((double)(start + cut.ends[0]) - (double)row);
    if (distance <= NEAR * (double)tvseg_fewer(row - start, end - row) && found[1].p_value <= max_p)
        finding->change = (struct tvseg_change){.row = row,
                                                .row_low = tvseg_fewer(start + found[1].low, row),
                                                .row_high = tvseg_more(start + found[1].high, row),
                                                .kind = TVSEG_CHANGE_RHYTHM,
                                                .before = period_of(design->y, start, row),
                                                .after = period_of(design->y, row, end),
                                                .p_value = found[1].p_value};
    free(found);
    free(cut.ends);
}

void tvseg_rhythm_explain(const struct tvseg_design *design,
                          const struct tvseg_partition *partition, double max_p,
                          struct tvseg_finding *findings)
{
    for (size_t k = 0; k + 1 < partition->count; k++) {
        struct tvseg_finding *finding = &findings[k];
        if (!isnan(finding->change.p_value) &&
            !(finding->change.p_value <= max_p && finding->size > 1))
            explain_change(design, tvseg_partition_start(partition, k), partition->ends[k + 1],
                           max_p, finding);
    }
}
