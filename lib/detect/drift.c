/* Both accounts are scored on the means of a few parts of each segment: the segments' lines by
 * their residuals and prices, and the drift by the prediction errors of a Kalman filter. */
#include "detect/drift.h"

#include <stdlib.h>

#include "base/memory.h"
#include "detect/price.h"
#include "numeric/order.h"

enum { PARTS = 8, MOST_SEGMENTS = 512, FEWEST_FAINT = 3 };

/* A change is plain to see if the level jumps by so many standard deviations, or if the variance
 * changes by this factor. */
static const double PLAIN_JUMP = 3, PLAIN_RATIO = 3;

/* Over K faint changes, the drift must gain EACH × K + MARGIN × √K.  In simulations, true steps of
 * 1σ leave it a gain of up to 0.5 each, a random walk under noise 1.5, and a smooth curve 3. */
static const double EACH = 0.7, MARGIN = 2;

struct part {
    double time, mean, variance; /* the variance is that of the mean */
    bool afresh;                 /* it follows a plain change */
};

struct staircase {
    struct part *parts;
    size_t count;
    double faint, cost; /* the number of faint changes, and the segments' score */
    /* Over the faint changes: the rows that they span, and sums of squares of the jumps in level,
     * the bends in slope and the slopes.  A stair counts as a slope too. */
    double rows, jumps, bends, slopes;
};

struct segment {
    struct tvseg_run run;
    struct tvseg_line line;
};

static double fitted(const struct segment *segment, double row)
{
    return tvseg_line_at(&segment->line, &segment->run, row);
}

/* Returns whether the change is plain, and so was not added. */
static bool add_change(const struct segment *before, const struct segment *after, double phi,
                       double price, struct staircase *stairs)
{
    double jump = fitted(after, after->run.first_t) - fitted(before, after->run.first_t);
    double low = tvseg_min(before->line.variance, after->line.variance);
    double high = tvseg_max(before->line.variance, after->line.variance);
    if (jump * jump * (1 - phi * phi) > PLAIN_JUMP * PLAIN_JUMP * high || high > PLAIN_RATIO * low)
        return true;
    double bend = after->line.slope - before->line.slope;
    double rows = (before->run.last_t + after->run.last_t) / 2 + 1;
    stairs->faint++;
    stairs->cost += price;
    stairs->rows += rows;
    stairs->jumps += jump * jump;
    stairs->bends += bend * bend + jump * jump / (rows * rows);
    stairs->slopes += after->line.slope * after->line.slope + jump * jump / (rows * rows);
    return false;
}

static void add_parts(const struct tvseg_hypothesis *hypothesis, size_t column,
                      const struct segment *segment, bool afresh, struct staircase *stairs)
{
    size_t start = (size_t)segment->run.first_t, rows = (size_t)segment->run.last_t + 1;
    double phi = hypothesis->noise[column].serial;
    for (size_t i = 0; i < PARTS; i++) {
        struct tvseg_run run = tvseg_readings_column_run(
            hypothesis->readings, column, start + i * rows / PARTS, start + (i + 1) * rows / PARTS);
        if (run.n == 0)
            continue;
        struct part part = {.time = run.first_t + run.t / run.n,
                            .mean = run.first_y + run.y / run.n,
                            .variance = segment->line.variance /
                                        ((1 - phi) * (run.n * (1 - phi) + 2 * phi)),
                            .afresh = afresh};
        double residual = part.mean - fitted(segment, part.time);
        stairs->cost += residual * residual / part.variance / 2;
        /* The filter takes this part's mean for the level, and pays as it learns better. */
        if (afresh)
            stairs->cost += log(segment->run.n / run.n) / 2;
        stairs->parts[stairs->count++] = part;
        afresh = false;
    }
}

static struct staircase staircase_of(const struct tvseg_hypothesis *hypothesis, size_t column)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    const struct tvseg_noise *noise = &hypothesis->noise[column];
    size_t count = tvseg_fewer(partition->count, MOST_SEGMENTS);
    size_t first = (partition->count - count) / 2;
    double price = tvseg_prices_mean(hypothesis) / (double)hypothesis->readings->count;
    struct staircase stairs = {.parts = tvseg_alloc(count * PARTS, sizeof *stairs.parts)};
    struct segment before = {0}, segment;
    for (size_t k = first; k < first + count; k++, before = segment) {
        segment.run = tvseg_readings_column_run(
            hypothesis->readings, column, tvseg_partition_start(partition, k), partition->ends[k]);
        segment.line = tvseg_line_fit(&segment.run, noise);
        if (segment.run.n == 0)
            continue;
        bool afresh =
            before.run.n == 0 || add_change(&before, &segment, noise->serial, price, &stairs);
        stairs.cost += segment.line.sloped ? noise->slope_price : 0;
        add_parts(hypothesis, column, &segment, afresh, &stairs);
    }
    return stairs;
}

/* The variance that each row adds to the level and to the slope, and the slope's at the start. */
struct drift {
    double level, slope, first_slope;
};

/* The negative log-likelihood of the parts, less the terms that the staircase's cost lacks too. */
static double filter(const struct staircase *stairs, struct drift drift)
{
    double level = 0, slope = 0, cost = 0;
    double ll = 0, ls = 0, ss = 0; /* the covariance of the level and the slope */
    for (const struct part *part = stairs->parts; part < stairs->parts + stairs->count; part++) {
        if (part->afresh) {
            level = part->mean;
            slope = ls = 0;
            ll = part->variance;
            ss = drift.first_slope;
            continue;
        }
        double dt = part->time - part[-1].time;
        ll += dt * (2 * ls + dt * ss + drift.level + drift.slope * dt * dt / 3);
        ls += dt * (ss + drift.slope * dt / 2);
        ss += dt * drift.slope;
        double error = part->mean - (level + dt * slope), variance = ll + part->variance;
        cost += (error * error / variance + log(variance / part->variance)) / 2;
        level += dt * slope + ll / variance * error;
        slope += ls / variance * error;
        ss -= ls * ls / variance;
        ls *= part->variance / variance;
        ll *= part->variance / variance;
    }
    return cost;
}

bool tvseg_drifts(const struct tvseg_hypothesis *hypothesis, size_t column)
{
    if (hypothesis->partition.count <= FEWEST_FAINT)
        return false;
    struct staircase stairs = staircase_of(hypothesis, column);
    double cost = INFINITY;
    if (stairs.faint >= FEWEST_FAINT) {
        double level = stairs.jumps / stairs.rows, slope = stairs.bends / stairs.rows;
        double first_slope = stairs.slopes / stairs.faint;
        cost = tvseg_min(filter(&stairs, (struct drift){level, 0, 0}),
                         filter(&stairs, (struct drift){0, slope, first_slope}));
    }
    free(stairs.parts);
    return stairs.cost - cost > EACH * stairs.faint + MARGIN * sqrt(stairs.faint);
}
