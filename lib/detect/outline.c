#include "detect/outline.h"

#include <stdlib.h>

#include "base/memory.h"
#include "detect/sample.h"
#include "detect/sweep.h"
#include "numeric/order.h"

/* In a segment of fewer correlation times, (1 + φ) / (1 − φ), noise cannot be told from a random
 * walk.  It is about the 5 % point of Dickey and Fuller's test. */
static const double SETTLING_TIMES = 6;

/* Gaussian noise of a hundred rows fails each of these checks less than once in a hundred. */
static const double HEAVY_TAILS = 1.6, STANDARD_ERRORS = 3;

/* A feature is weighed against noise with this share of the series' variance, which is what a plot
 * of the whole hides, plus this multiple of the variance that the lines leave, whose neighbouring
 * rows say much the same.  No simulation can tell what people call a change, so these two are round
 * numbers from the middle of a wide plateau of agreement with TCPD's annotators. */
static const double HIDDEN_SHARE = 0.05, LEFTOVER_WEIGHT = 3;

/* The leftover variance has mostly stopped rising by then. */
enum { ROUNDS = 6 };

/* The squared z of the residuals in the middle half of a sloped segment, which a curve lifts. */
static double bulge(const struct tvseg_readings *readings, size_t column,
                    const struct tvseg_run *run, const struct tvseg_line *line, double phi)
{
    size_t start = (size_t)run->first_t, rows = (size_t)run->last_t + 1;
    struct tvseg_run middle =
        tvseg_readings_column_run(readings, column, start + rows / 4, start + rows - rows / 4);
    double share = middle.n / run->n;
    if (share == 0 || share >= 1)
        return 1;
    double offset = tvseg_line_residual(line, run, middle.first_t, middle.first_y);
    double inside = middle.y - line->slope * middle.t + middle.n * offset;
    double overall = run->y - line->slope * run->t - run->n * line->level;
    double contrast = (inside - share * overall) * (1 - phi);
    return contrast * contrast / (line->variance * middle.n * (1 - share));
}

static bool curves(const struct tvseg_hypothesis *best, size_t column)
{
    struct tvseg_segment_sample sample = tvseg_sample_segments(best);
    const struct tvseg_noise *noise = &best->noise[column];
    double excess = 0, count = 0;
    for (size_t k = 0; k < sample.count; k++) {
        const struct tvseg_run *run = tvseg_sampled_run(&sample, k, column);
        struct tvseg_line line = tvseg_line_fit(run, noise);
        excess += line.sloped ? bulge(best->readings, column, run, &line, noise->serial) - 1 : 0;
        count += line.sloped;
    }
    free(sample.runs);
    return excess > STANDARD_ERRORS * sqrt(2 * count);
}

/* A plain random walk, with or without jumps, is within the model and is left to it. */
static bool fails_checks(const struct tvseg_hypothesis *best, size_t column)
{
    const struct tvseg_noise *noise = &best->noise[column];
    double length = (double)best->readings->rows / (double)best->partition.count;
    bool several = best->partition.count > 2;
    if (length * (1 - noise->serial) < SETTLING_TIMES * (1 + noise->serial) && noise->serial > 0 &&
        (noise->tails > HEAVY_TAILS || fabs(noise->echo) > STANDARD_ERRORS ||
         (several && noise->sloped + noise->spread > 0)))
        return true;
    return several && noise->sloped >= 0.5 && (length < TVSEG_BRIEF || curves(best, column));
}

bool tvseg_outline_needed(const struct tvseg_hypothesis *best)
{
    size_t failing = 0;
    for (size_t i = 0; i < best->readings->count; i++)
        failing += fails_checks(best, i);
    return 2 * failing > best->readings->count;
}

/* `floor` holds the hidden variance, since no segment has one of its own. */
static void hide_detail(struct tvseg_hypothesis *outline)
{
    struct tvseg_run *runs = tvseg_readings_room(outline->readings, 1);
    tvseg_hypothesis_segment(outline, 0, runs);
    for (size_t i = 0; i < outline->readings->count; i++) {
        struct tvseg_noise *noise = &outline->noise[i];
        double n = runs[i].n, variance = n > 0 ? (runs[i].yy - runs[i].y * runs[i].y / n) / n : 0;
        noise->variance = noise->floor = tvseg_max(HIDDEN_SHARE * variance, noise->floor);
        noise->spread_price = INFINITY;
    }
    free(runs);
}

static void weigh_leftover(struct tvseg_hypothesis *outline)
{
    struct tvseg_segment_sample sample = tvseg_sample_segments(outline);
    for (size_t i = 0; i < sample.columns; i++) {
        struct tvseg_noise *noise = &outline->noise[i];
        double squares = 0, n = 0;
        for (size_t k = 0; k < sample.count; k++) {
            squares += tvseg_line_fit(tvseg_sampled_run(&sample, k, i), noise).squares;
            n += tvseg_sampled_run(&sample, k, i)->n;
        }
        noise->variance = noise->floor + (n > 0 ? LEFTOVER_WEIGHT * squares / n : 0);
    }
    free(sample.runs);
}

struct tvseg_hypothesis tvseg_outline(const struct tvseg_readings *readings, size_t min_length)
{
    struct tvseg_hypothesis outline = tvseg_hypothesis_create(readings, min_length);
    hide_detail(&outline);
    tvseg_sweep_grains(&outline);
    for (size_t turn = 0; turn < ROUNDS; turn++) {
        tvseg_sweep(&outline, turn, tvseg_stretch_merge);
        tvseg_sweep(&outline, turn + 1, tvseg_stretch_polish);
        weigh_leftover(&outline);
    }
    return outline;
}
