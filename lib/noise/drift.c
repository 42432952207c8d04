#include "noise/drift.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"
#include "noise/price.h"
#include "numeric/order.h"
#include "numeric/vector.h"

/* No simulation can tell what people call a change in a drift.  These four were chosen on the sets
 * tcpd, rtt and skab of `make bench PARTS=corpus`. */

/* The share of the gradual variance that counts as noise: about what a plot of the whole hides. */
static const double HIDDEN_SHARE = 0.07;

/* Drift is taken to be correlated over at most one part in so many of the series, as wide as a
 * line in that plot.  What is slower than that is shape. */
static const double PLOT_WIDTH = 300;

/* The excess within segments is multiplied by this.  Their ends were placed to make it least, and
 * changes lie farther apart than the parts of a segment do. */
static const double EXCESS_WEIGHT = 50;

/* A jump is plain if it alone gains so much log-likelihood. */
static const double PLAIN_GAIN = 30;

static const double FEW_LINES = 3;

/* A sign of drift counts from so many standard errors. */
static const double SURE = 2.5;

/* So much drift, as a share of the noise, is let pass: faint steps alone show it. */
static const double TOLERATED = 0.12;

enum {
    PARTS = 8,           /* of a segment, whose sums show the excess */
    MOST_SEGMENTS = 512, /* that are looked at for it */
    LAGS = 3,            /* at which innovations should be independent */
    MOST_ROWS = 8192,    /* that are looked at for that */
    MEDIAN_ROWS = 63,    /* that fix the middle of the innovations */
    CHUNK = 1024,
};

/* Σ u and the number of its terms, over rows start … end − 1 of a segment that starts at `first`.
 */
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

struct survey {
    const struct tvseg_hypothesis *hypothesis;
    size_t segments;
    struct scatter *scatters; /* segments × columns */
};

static void survey_segment(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct survey *survey = context;
    const struct tvseg_hypothesis *hypothesis = survey->hypothesis;
    size_t k = index * hypothesis->partition.count / survey->segments,
           p = hypothesis->signal->columns;
    size_t start = tvseg_partition_start(&hypothesis->partition, k),
           end = hypothesis->partition.ends[k];
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(hypothesis->signal);
    tvseg_segment_fit(hypothesis, start, end, &fit);
    for (size_t j = 0; j < p; j++)
        survey->scatters[index * p + j] = scatter_of(hypothesis, &fit, j, start, end);
    tvseg_segment_fit_free(&fit);
}

/* The pooled squares over the most that chance makes of them, less 1.  That bound is Wilson and
 * Hilferty's quantile of a χ². */
static double excess_of(const struct survey *survey, size_t column)
{
    double squares = 0, freedom = 0;
    for (size_t k = 0, p = survey->hypothesis->signal->columns; k < survey->segments; k++) {
        squares += survey->scatters[k * p + column].squares;
        freedom += survey->scatters[k * p + column].freedom;
    }
    double error = sqrt(2 / (9 * freedom));
    return tvseg_max(squares / (freedom * pow(1 - error * error + SURE * error, 3)) - 1, 0);
}

/* Steps too faint to be found leave some excess and some φ in white noise, and more where
 * segments are short.  That is no drift: allowing for it would hide more steps, which would leave
 * more.  Returns how far, from 0 to 1, the residuals are beyond it. */
static double misfit_of(const struct survey *survey)
{
    const struct tvseg_hypothesis *hypothesis = survey->hypothesis;
    double sum = 0, columns = (double)hypothesis->signal->columns;
    for (size_t j = 0; j < hypothesis->signal->columns; j++) {
        const struct tvseg_column_state *state = &hypothesis->columns[j];
        double gradual = HIDDEN_SHARE * state->gradual / state->measured.variance;
        sum += excess_of(survey, j) + state->measured.serial + tvseg_max(gradual - TOLERATED, 0);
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

/* With no change at all, are the innovations independent, in sign and in size?  They are bounded at
 * twice their mean size, so that neither shocks nor jumps have a say.  Steps of white noise share a
 * row with their neighbours, so sizes are compared from two rows apart. */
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

/* The fitted values of one column since its last plain jump. */
struct passage {
    struct tvseg_line last;
    double rows, mean, squares;
    size_t segments;
    double distrust;        /* of the column */
    double total, drifting; /* the squares, and the rows, of the earlier passages that drift */
};

/* Of the fitted value at either end of a segment. */
static double variance_at_end(const struct tvseg_line *line, double phi)
{
    return line->variance * (line->sloped ? 4 : 1) /
           ((1 - phi) * ((1 - phi) * line->readings + 2 * phi));
}

/* A few lines that fit well are no drift, unless the series is distrusted. */
static void close_passage(struct passage *passage)
{
    double segments = (double)passage->segments,
           doubt = segments > 1 ? 1 - FEW_LINES / segments : 0;
    double weight = tvseg_max(doubt, segments > 1 ? passage->distrust : 0);
    *passage = (struct passage){.distrust = passage->distrust,
                                .drifting = passage->drifting + (weight > 0 ? passage->rows : 0),
                                .total = passage->total + weight * passage->squares};
}

static void extend_passage(struct passage *passage, const struct tvseg_line *line, double phi,
                           size_t start, size_t end)
{
    double edge = (double)start - 0.5, rows = (double)(end - start);
    double jump = tvseg_line_at(line, edge) - tvseg_line_at(&passage->last, edge);
    if (passage->segments > 0 &&
        jump * jump >
            2 * PLAIN_GAIN * (variance_at_end(line, phi) + variance_at_end(&passage->last, phi)))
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

/* Drift is added as white noise, and φ is then that of AR(1) noise with the same variance and the
 * same long-run variance.  A `rough` hypothesis has yet to be searched with this allowance, so its
 * leftover is not that of an outline.  Returns whether the noise is other than measured. */
static bool raise_noise(const struct tvseg_signal *signal, struct tvseg_column_state *state,
                        double excess, bool rough, struct tvseg_noise *noise)
{
    const struct tvseg_noise *measured = &state->measured;
    double span = (double)signal->rows / PLOT_WIDTH, slowest = span / (span + 2);
    double lowered = state->distrust * tvseg_max(measured->serial - slowest, 0);
    struct tvseg_noise fast = {measured->serial - lowered, .variance = measured->variance};
    fast.variance += rough ? 0 : lowered * lowered * state->leftover;
    double long_run = tvseg_long_run_variance(&fast);

    /* A column is one part of the picture, and has that much say in its outline.  Changes that the
     * excess hides add to it, so it is bounded by what there was before. */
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
    struct survey survey = {hypothesis, tvseg_fewer(hypothesis->partition.count, MOST_SEGMENTS),
                            NULL};
    survey.scatters = tvseg_alloc(survey.segments * signal->columns, sizeof *survey.scatters);
    tvseg_parallel_for(survey.segments, survey_segment, &survey);
    if (rough)
        hypothesis->misfit = misfit_of(&survey);
    bool raised = false, plain = hypothesis->white && hypothesis->misfit == 0;
    for (size_t j = 0; j < signal->columns && !plain; j++)
        raised |=
            raise_noise(signal, &hypothesis->columns[j], hypothesis->misfit * excess_of(&survey, j),
                        rough, &hypothesis->noise[j]);
    free(survey.scatters);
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
