#include "noise/drift.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"
#include "noise/price.h"
#include "numeric/order.h"
#include "numeric/vector.h"

/* No simulation can tell what people call a change in a drifting series.  So the next four
 * constants were chosen on the sets tcpd, rtt and skab of `make bench PARTS=corpus`. */

/* The share of the gradual variance that counts as noise.  It is about as much as goes unseen in a
 * plot of the whole series. */
static const double HIDDEN_SHARE = 0.07;

/* Drift counts as noise only if it is correlated over less than 1/PLOT_WIDTH of the series, which
 * is the width of a line in that plot.  Slower drift is part of the series' shape. */
static const double PLOT_WIDTH = 300;

/* The excess is measured between the parts of segments, which understates it: the segments' ends
 * were placed to make it small, and the parts are shorter than the segments that a change compares.
 * This factor makes up for both. */
static const double EXCESS_WEIGHT = 50;

/* A jump is clear if it gains this much log-likelihood by itself. */
static const double CLEAR_GAIN = 30;

/* Up to this many segments between two clear jumps are taken for true lines, and not for drift. */
static const double FEW_LINES = 3;

/* A sign of drift counts only beyond this many standard errors. */
static const double SURE = 2.5;

/* Drift up to this share of the noise is ignored, since undetected steps alone produce as much. */
static const double TOLERATED = 0.12;

enum {
    PARTS = 8,           /* into which a segment is cut, to measure the excess */
    MOST_SEGMENTS = 512, /* in which the excess is measured */
    LAGS = 3,            /* whose autocorrelations measure the distrust */
    MOST_ROWS = 8192,    /* in which the distrust is measured */
    MEDIAN_ROWS = 63,    /* sampled for the median of the innovations */
    CHUNK = 1024,
};

/* Returns the sum of the innovations u over a part of the segment that starts at row `first`, and
 * sets `count` to the number of terms. */
static double sum_innovations(const struct tvseg_hypothesis *hypothesis,
                              const struct tvseg_segment_fit *fit, size_t column, size_t first,
                              struct tvseg_span part, double *count)
{
    double phi = hypothesis->noise[column].serial, e[CHUNK], sum = 0;
    *count = 0;
    for (size_t row = part.start - (phi > 0 && part.start > first); row + 1 < part.end;) {
        size_t rows = tvseg_fewer(part.end - row, CHUNK);
        struct tvseg_run run;
        tvseg_residuals(hypothesis->signal, fit, column, row, rows, TVSEG_FILTERED, e);
        tvseg_run_of_rows(e, NULL, 0, rows, &run);
        double all = run.y + run.n * run.first_y, last = run.first_y + run.last_y;
        sum += phi > 0 ? all - run.first_y - phi * (all - last) : all;
        *count += run.n - (phi > 0 && run.n > 0);
        row += rows - (phi > 0);
    }
    return sum;
}

/* An analysis of variance between the parts of a segment, for one column. */
struct scatter {
    double squares, freedom; /* equal on average if there is no drift */
};

static struct scatter scatter_of(const struct tvseg_hypothesis *hypothesis,
                                 const struct tvseg_segment_fit *fit, size_t column, size_t start,
                                 size_t end)
{
    const struct tvseg_line *line = &fit->lines[column];
    size_t parts = tvseg_fewer(PARTS, (end - start) / 2);
    double squares = 0, total = 0, rows = 0;
    double freedom = line->sloped ? hypothesis->noise[column].serial - 2 : -1;
    for (size_t i = 0; i < parts; i++) {
        struct tvseg_span part = {start + (end - start) * i / parts,
                                  start + (end - start) * (i + 1) / parts};
        double count, sum = sum_innovations(hypothesis, fit, column, start, part, &count);
        squares += count > 0 ? sum * sum / count : 0;
        freedom += count > 0;
        total += sum;
        rows += count;
    }
    if (freedom < 1)
        return (struct scatter){0};
    return (struct scatter){(squares - total * total / rows) / line->variance, freedom};
}

/* The scatters of an even sample of the segments. */
struct anova {
    const struct tvseg_hypothesis *hypothesis;
    size_t segments;
    struct scatter *scatters; /* segments × columns */
};

static void analyse_segment(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct anova *anova = context;
    const struct tvseg_hypothesis *hypothesis = anova->hypothesis;
    size_t k = index * hypothesis->partition.count / anova->segments,
           p = hypothesis->signal->columns;
    size_t start = tvseg_partition_start(&hypothesis->partition, k),
           end = hypothesis->partition.ends[k];
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(hypothesis->signal);
    tvseg_segment_fit(hypothesis, start, end, &fit);
    for (size_t j = 0; j < p; j++)
        anova->scatters[index * p + j] = scatter_of(hypothesis, &fit, j, start, end);
    tvseg_segment_fit_free(&fit);
}

/* The ratio of the pooled squares to the most that chance would give, less 1.  That bound is a
 * quantile of χ², by Wilson and Hilferty's approximation. */
static double excess_of(const struct anova *anova, size_t column)
{
    double squares = 0, freedom = 0;
    for (size_t k = 0, p = anova->hypothesis->signal->columns; k < anova->segments; k++) {
        squares += anova->scatters[k * p + column].squares;
        freedom += anova->scatters[k * p + column].freedom;
    }
    double error = sqrt(2 / (9 * freedom));
    return tvseg_max(squares / (freedom * pow(1 - error * error + SURE * error, 3)) - 1, 0);
}

/* Steps too faint to be found leave some excess and some φ even in white noise, and more where
 * segments are short.  Treating that as drift would hide further steps, which would leave still
 * more excess.  Returns how far the signs of drift go beyond what faint steps explain, from 0 to
 * 1. */
static double misfit_of(const struct anova *anova)
{
    const struct tvseg_hypothesis *hypothesis = anova->hypothesis;
    double sum = 0, columns = (double)hypothesis->signal->columns;
    for (size_t j = 0; j < hypothesis->signal->columns; j++) {
        const struct tvseg_column_state *state = &hypothesis->columns[j];
        double gradual = HIDDEN_SHARE * state->gradual / state->measured.variance;
        sum += excess_of(anova, j) + state->measured.serial + tvseg_max(gradual - TOLERATED, 0);
    }
    double faint = TOLERATED * sqrt(columns) + PARTS / 2.0 / hypothesis->typical_length;
    return tvseg_clamp(sum / faint - 1, 0, 1);
}

/* The sum of a few autocorrelations from lag `first`, in standard errors. */
TVSEG_KERNEL static double dependence(double *values, size_t count, size_t first)
{
    double mean = tvseg_sum(count, values) / (double)count, sum = 0;
    for (size_t i = 0; i < count; i++)
        values[i] -= mean;
    double squares = tvseg_dot(count, values, values);
    for (size_t lag = first; lag < first + LAGS; lag++)
        sum += tvseg_dot(count - lag, values, values + lag) / squares + 1 / (double)count;
    return tvseg_max(sum * sqrt((double)count / LAGS), 0);
}

/* Fits one AR(1) process to the series, with no changes, and tests whether its innovations and
 * their sizes are free of autocorrelation.  Returns 0 if they are, and up to 1 if not.
 *
 * The innovations are clipped at twice their mean size, so that shocks and jumps count for little.
 * Two successive differences of white noise share a row, so the sizes are tested from lag 2. */
TVSEG_KERNEL static double distrust_of(const struct tvseg_signal *signal,
                                       const struct tvseg_segment_fit *whole, size_t column)
{
    size_t rows = tvseg_fewer(signal->rows, MOST_ROWS);
    double *u = tvseg_resize(NULL, 2 * rows, sizeof *u), *size = u + rows, z = 0;
    tvseg_residuals(signal, whole, column, (signal->rows - rows) / 2, rows, TVSEG_RAW, u);
    size_t n = tvseg_drop_missing(rows, u);
    if (n-- > (size_t)2 * LAGS) {
        /* GSL's moments, in long double, took a quarter of the time of a short series. */
        double mean = tvseg_sum(n + 1, u) / (double)(n + 1);
        for (size_t i = 0; i <= n; i++)
            u[i] -= mean;
        double phi = tvseg_min(tvseg_dot(n, u, u + 1) / tvseg_dot(n, u, u), 1);
        for (size_t i = 0; i < n; i++)
            u[i] = u[i + 1] - phi * u[i];
        size_t samples = tvseg_fewer(n, MEDIAN_ROWS);
        for (size_t i = 0; i < samples; i++)
            size[i] = u[i * n / samples];
        double centre = gsl_stats_median(size, 1, samples);
        for (size_t i = 0; i < n; i++)
            size[i] = fabs(u[i] - centre);
        double bound = 2 * tvseg_sum(n, size) / (double)n;
        for (size_t i = 0; i < n; i++)
            size[i] = fabs(u[i] = tvseg_clamp(u[i] - centre, -bound, bound));
        z = tvseg_max(dependence(u, n, 1), dependence(size, n, 2));
    }
    free(u);
    return tvseg_clamp(z - SURE, 0, 1);
}

/* A passage is the segments between two clear jumps.  This holds the moments of one column's fitted
 * values in the current passage, and the totals of the earlier ones. */
struct passage {
    struct tvseg_line last;
    double rows, mean, squares;
    size_t segments;
    double distrust;        /* of the column */
    double total, drifting; /* the squares, and the rows, of the earlier passages that drift */
};

/* The sampling variance of the fitted value at either end of a segment. */
static double variance_at_end(const struct tvseg_line *line, double phi)
{
    return line->variance * (line->sloped ? 4 : 1) /
           ((1 - phi) * ((1 - phi) * line->readings + 2 * phi));
}

/* Adds the passage to the totals, and starts the next.  The more segments it has, the more of its
 * variance counts as drift.  In a distrusted column, two segments are enough. */
static void close_passage(struct passage *passage)
{
    double segments = (double)passage->segments,
           doubt = segments > 1 ? 1 - FEW_LINES / segments : 0;
    double weight = tvseg_max(doubt, segments > 1 ? passage->distrust : 0);
    *passage = (struct passage){.distrust = passage->distrust,
                                .drifting = passage->drifting + (weight > 0 ? passage->rows : 0),
                                .total = passage->total + weight * passage->squares};
}

/* Adds a segment to the passage, or to a new one if it begins with a clear jump. */
static void extend_passage(struct passage *passage, const struct tvseg_line *line, double phi,
                           size_t start, size_t end)
{
    double edge = (double)start - 0.5, rows = (double)(end - start);
    double jump = tvseg_line_at(line, edge) - tvseg_line_at(&passage->last, edge);
    if (passage->segments > 0 &&
        jump * jump >
            2 * CLEAR_GAIN * (variance_at_end(line, phi) + variance_at_end(&passage->last, phi)))
        close_passage(passage);
    double step = tvseg_line_at(line, edge + rows / 2) - passage->mean, rise = line->slope * rows;
    double share = rows / (passage->rows + rows);
    passage->squares += rows * rise * rise / 12 + step * step * passage->rows * share;
    passage->mean += step * share;
    passage->rows += rows;
    passage->segments++;
    passage->last = *line;
}

static void find_gradual(struct tvseg_hypothesis *hypothesis, struct tvseg_segment_fit *fit)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    size_t p = hypothesis->signal->columns;
    struct passage *passages = tvseg_alloc(p, sizeof *passages);
    for (size_t j = 0; j < p; j++)
        passages[j].distrust = hypothesis->columns[j].distrust;
    for (size_t k = 0; k < partition->count && hypothesis->signal->theta_size == 0; k++) {
        size_t start = tvseg_partition_start(partition, k), end = partition->ends[k];
        tvseg_segment_fit(hypothesis, start, end, fit);
        for (size_t j = 0; j < p; j++)
            if (fit->lines[j].readings > 0)
                extend_passage(&passages[j], &fit->lines[j], hypothesis->noise[j].serial, start,
                               end);
    }
    for (size_t j = 0; j < p; j++) {
        struct tvseg_column_state *state = &hypothesis->columns[j];
        close_passage(&passages[j]);
        state->gradual = passages[j].total / tvseg_max(passages[j].drifting, 1) +
                         state->distrust * state->leftover * pow(state->measured.serial, 2);
        state->unjumped = state->gradual + state->leftover;
    }
    free(passages);
}

/* Adds the drift to a column's noise as white noise, and replaces the sum by AR(1) noise with the
 * same variance and the same long-run variance.  In a distrusted column, φ is first lowered to the
 * slowest that counts as noise.
 *
 * `rough` means that the changes were found before any allowance for drift, so that the residuals
 * are still smaller than an outline's will be.  Returns whether the noise was changed. */
static bool raise_noise(const struct tvseg_signal *signal, struct tvseg_column_state *state,
                        double excess, bool rough, struct tvseg_noise *noise)
{
    const struct tvseg_noise *measured = &state->measured;
    double span = (double)signal->rows / PLOT_WIDTH, slowest = span / (span + 2);
    double lowered = state->distrust * tvseg_max(measured->serial - slowest, 0);
    struct tvseg_noise fast = {measured->serial - lowered, .variance = measured->variance};
    fast.variance += rough ? 0 : lowered * lowered * state->leftover;
    double long_run = tvseg_long_run_variance(&fast);

    /* Each of p independent columns has 1/p of the say in the outline, so its drift counts p times.
     * A larger excess hides more changes, which raises the excess again.  To stop that, it is
     * bounded by the variance that the column had when the drift was first measured. */
    double parts = signal->joint ? 1 : (double)signal->columns / signal->redundancy;
    double quiet = tvseg_min(state->typical / measured->variance, 1);
    double wanted =
        tvseg_long_run_variance(measured) * (1 + EXCESS_WEIGHT * excess * quiet) - long_run;
    double most = tvseg_min(state->leftover, state->unjumped) * span * parts;
    if (lowered == 0 || (!rough && state->distrust == 1))
        state->excess = tvseg_max(state->excess, tvseg_min(wanted, most));
    double drift =
        tvseg_max(state->excess + HIDDEN_SHARE * parts * state->gradual - TOLERATED * long_run, 0);
    if (drift == 0 && lowered == 0)
        return false;

    double variance = fast.variance / (1 - fast.serial * fast.serial) + drift;
    double factor = (long_run + drift) / variance;
    noise->serial = (factor - 1) / (factor + 1);
    noise->variance = variance * (1 - noise->serial * noise->serial);
    noise->floor = tvseg_max(measured->floor, noise->variance - measured->variance);
    return true;
}

static bool allow(struct tvseg_hypothesis *hypothesis, bool rough)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    struct anova anova = {hypothesis, tvseg_fewer(hypothesis->partition.count, MOST_SEGMENTS),
                          NULL};
    anova.scatters = tvseg_alloc(anova.segments * signal->columns, sizeof *anova.scatters);
    tvseg_parallel_for(anova.segments, analyse_segment, &anova);
    if (rough)
        hypothesis->misfit = misfit_of(&anova);
    bool raised = false, plain = hypothesis->white && hypothesis->misfit == 0;
    for (size_t j = 0; j < signal->columns && !plain; j++)
        raised |=
            raise_noise(signal, &hypothesis->columns[j], hypothesis->misfit * excess_of(&anova, j),
                        rough, &hypothesis->noise[j]);
    free(anova.scatters);
    tvseg_prices_set(hypothesis, hypothesis->partition.count);
    return raised;
}

bool tvseg_drift_find(struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(signal);
    if (signal->theta_size == 0)
        tvseg_segment_fit(hypothesis, 0, signal->rows, &fit);
    for (size_t j = 0; j < signal->columns && signal->theta_size == 0; j++) {
        fit.lines[j].slope = 0;
        hypothesis->columns[j].distrust = distrust_of(signal, &fit, j);
    }
    find_gradual(hypothesis, &fit);
    tvseg_segment_fit_free(&fit);
    return allow(hypothesis, true);
}

void tvseg_drift_allow(struct tvseg_hypothesis *hypothesis)
{
    allow(hypothesis, false);
}

bool tvseg_drift_dominates(const struct tvseg_hypothesis *hypothesis)
{
    size_t drifting = 0;
    for (size_t j = 0; j < hypothesis->signal->columns; j++)
        drifting += hypothesis->noise[j].variance > 2 * hypothesis->columns[j].measured.variance;
    return 2 * drifting > hypothesis->signal->columns;
}
