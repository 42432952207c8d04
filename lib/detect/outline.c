#include "detect/outline.h"

#include <stdlib.h>

#include "detect/drift.h"
#include "detect/noise.h"
#include "detect/sample.h"
#include "detect/search.h"
#include "detect/sweep.h"
#include "numeric/order.h"

/* Innovations that echo by more standard errors than this are not those of AR(1) noise. */
static const double LOUD_ECHO = 3;

/* Noise with tails beyond Student's or a log-normal's, and too small to see in a plot of the whole,
 * is the fine structure of a precise meter.  Many changes found in it are no regimes. */
static const double WILD_TAILS = 3.5, UNSEEN_SHARE = 0.005;
enum { MANY_SEGMENTS = 10 };

/* A feature is weighed against noise with this share of the series' variance, which is what a plot
 * of the whole hides, plus this multiple of the variance that the lines leave, whose neighbouring
 * rows say much the same.  No simulation can tell what people call a change, so these two are round
 * numbers from the middle of a wide plateau of agreement with TCPD's annotators. */
static const double HIDDEN_SHARE = 0.05, LEFTOVER_WEIGHT = 3;

/* Lines that leave a larger share of the variance are chasing a rhythm, and are of no use unless
 * they are the fewer. */
static const double FAITHFUL = 0.25;

/* The leftover variance has mostly stopped rising by then. */
enum { ROUNDS = 6 };

static double variance_of(const struct tvseg_readings *readings, size_t column)
{
    struct tvseg_run run = tvseg_readings_column_run(readings, column, 0, readings->rows);
    return run.n > 0 ? (run.yy - run.y * run.y / run.n) / run.n : 0;
}

/* A plain random walk, with or without jumps, is within the model and is left to it. */
static bool fails_checks(const struct tvseg_hypothesis *best, size_t column)
{
    const struct tvseg_noise *noise = &best->noise[column];
    size_t segments = best->partition.count;
    double length = (double)best->readings->rows / (double)segments;
    bool several = segments > 2;
    if (tvseg_noise_wanders(best, column))
        return tvseg_noise_heavy(noise) || fabs(noise->echo) > LOUD_ECHO ||
               (several && noise->sloped + noise->spread >= 0.5);
    bool curves = several && noise->sloped >= 0.5 && length < TVSEG_BRIEF;
    bool ragged = segments > MANY_SEGMENTS && noise->tails > WILD_TAILS &&
                  noise->variance < UNSEEN_SHARE * variance_of(best->readings, column);
    return curves || ragged || tvseg_drifts(best, column);
}

static bool needs_outline(const struct tvseg_hypothesis *best)
{
    size_t failing = 0;
    for (size_t i = 0; i < best->readings->count; i++)
        failing += fails_checks(best, i);
    return 2 * failing > best->readings->count;
}

static double hidden_variance(const struct tvseg_readings *readings, size_t column)
{
    return tvseg_max(HIDDEN_SHARE * variance_of(readings, column), readings->columns[column].floor);
}

static void hide_detail(struct tvseg_hypothesis *outline)
{
    for (size_t i = 0; i < outline->readings->count; i++) {
        struct tvseg_noise *noise = &outline->noise[i];
        noise->variance = hidden_variance(outline->readings, i);
        noise->spread_price = INFINITY;
    }
}

/* Returns the share of the variance that the lines leave, averaged over the columns. */
static double weigh_leftover(struct tvseg_hypothesis *outline)
{
    struct tvseg_segment_sample sample = tvseg_sample_segments(outline);
    double shares = 0;
    for (size_t i = 0; i < sample.columns; i++) {
        struct tvseg_noise *noise = &outline->noise[i];
        double squares = 0, n = 0, hidden = hidden_variance(outline->readings, i);
        for (size_t k = 0; k < sample.count; k++) {
            squares += tvseg_line_fit(tvseg_sampled_run(&sample, k, i), noise).squares;
            n += tvseg_sampled_run(&sample, k, i)->n;
        }
        double leftover = n > 0 ? squares / n : 0;
        noise->variance = hidden + LEFTOVER_WEIGHT * leftover;
        shares += HIDDEN_SHARE * leftover / hidden;
    }
    free(sample.runs);
    return shares / (double)sample.columns;
}

bool tvseg_outline_if_needed(struct tvseg_hypothesis *best)
{
    if (!needs_outline(best))
        return false;
    struct tvseg_hypothesis outline = tvseg_hypothesis_create(best->readings, best->min_length);
    double leftover = 0;
    hide_detail(&outline);
    tvseg_sweep_grains(&outline, tvseg_grain(&outline, false));
    for (size_t round = 0; round < ROUNDS; round++) {
        tvseg_sweep(&outline, tvseg_stretch_merge);
        tvseg_sweep(&outline, tvseg_stretch_polish);
        leftover = weigh_leftover(&outline);
    }
    bool serves = leftover < FAITHFUL || outline.partition.count < best->partition.count;
    tvseg_hypothesis_free(serves ? best : &outline);
    if (serves)
        *best = outline;
    return serves;
}
