#include "noise/estimate.h"

#include <gsl/gsl_sf_gamma.h>
#include <stdlib.h>

#include "base/simd.h"
#include "noise/price.h"
#include "numeric/log.h"
#include "numeric/order.h"
#include "numeric/vector.h"
#include "search/partitions.h"

/* A longer series is sampled in this many evenly spaced pieces.  They fix φ to within 0.01, and a
 * variance to within 1 %. */
enum { PIECES = 32, PIECE_ROWS = 512 };

/* An estimate of φ within this many standard errors of 0 is taken to be 0. */
static const double SERIAL_EVIDENCE = 1.5;

/* Sums over the sample, for one column. */
struct tally {
    double rows, parameters, segments, sloped, spread;
    double readings, squares, log_variances;
    struct tvseg_run_squares scaled;  /* of all segments, each divided by its variance */
    struct tvseg_run_squares usual;   /* of the segments with the usual variance */
    struct tvseg_run_squares longest; /* of the longest segment with its own */
    double usual_freedom, longest_freedom;
    double products, bounded_squares; /* of the raw residuals, about each piece's mean */
};

static void add(struct tvseg_run_squares *sum, struct tvseg_run_squares part, double factor)
{
    sum->all += factor * part.all;
    sum->steps += factor * part.steps;
    sum->ends += factor * part.ends;
}

/* Σ u², as in model/line.c. */
static double whitened(struct tvseg_run_squares sums, double phi)
{
    return (1 - phi) * ((1 - phi) * sums.all + phi * sums.ends) + phi * sums.steps;
}

/* Adds to the lag-1 sums of the raw residuals.  Whether there is any correlation is decided on
 * these, because the spike filter makes neighbouring rows alike. */
TVSEG_KERNEL static void add_raw(double *z, size_t count, double deviation, struct tally *tally)
{
    size_t n = tvseg_drop_missing(count, z);
    double scale = 1 / deviation;
    for (size_t i = 0; i < n; i++)
        z[i] = tvseg_clamp(z[i] * scale, -TVSEG_CLIP, TVSEG_CLIP);
    double sum = tvseg_sum(n, z), level = sum * sum / (double)n;
    tally->products += tvseg_dot(tvseg_more(n, 1) - 1, z, z + 1) - level;
    tally->bounded_squares += tvseg_dot(n, z, z) - level;
}

struct sampler {
    const struct tvseg_hypothesis *hypothesis;
    struct tvseg_segment_fit fit;
    struct tally *tallies;
    double *residuals;
};

static void add_rows(const struct sampler *sampler, size_t column, size_t start, size_t count,
                     double share)
{
    const struct tvseg_signal *signal = sampler->hypothesis->signal;
    const struct tvseg_line *line = &sampler->fit.lines[column];
    struct tally *tally = &sampler->tallies[column];
    struct tvseg_run run;
    tvseg_residuals(signal, &sampler->fit, column, start, count, TVSEG_FILTERED,
                    sampler->residuals);
    tvseg_run_of_rows(sampler->residuals, NULL, 0, count, &run);
    struct tvseg_run_squares sums = tvseg_run_residuals(&run, -run.first_y, 0);
    double parameters = share * line->parameters, freedom = run.n - parameters;
    tally->segments += share;
    tally->readings += run.n;
    tally->log_variances += run.n * log(line->variance);
    tally->sloped += share * line->sloped;
    tally->spread += share * line->own_variance;
    if (freedom <= 0)
        return;
    if (!line->own_variance) {
        add(&tally->usual, sums, 1);
        tally->usual_freedom += freedom;
    } else if (freedom > tally->longest_freedom) {
        tally->longest = sums;
        tally->longest_freedom = freedom;
    }
    tally->squares += sums.all;
    if (sums.all <= 0 || sums.steps == 0)
        return;
    tally->rows += run.n;
    tally->parameters += parameters;
    add(&tally->scaled, sums, 1 / line->variance);
    tvseg_residuals(signal, &sampler->fit, column, start, count, TVSEG_RAW, sampler->residuals);
    add_raw(sampler->residuals, count, sqrt(sums.all / run.n), tally);
}

static void add_piece(struct sampler *sampler, size_t start, size_t end)
{
    const struct tvseg_partition *partition = &sampler->hypothesis->partition;
    for (size_t k = tvseg_partition_find(partition, start); start < end; k++) {
        size_t first = tvseg_partition_start(partition, k), last = partition->ends[k];
        size_t count = tvseg_fewer(last, end) - start;
        tvseg_segment_fit(sampler->hypothesis, first, last, &sampler->fit);
        for (size_t j = 0; j < sampler->hypothesis->signal->columns; j++)
            add_rows(sampler, j, start, count, (double)count / (double)(last - first));
        start += count;
    }
}

/* With E = Σ e², D = Σ (Δe)² and B = e₁² + eₙ², Σ u² is least at 1 − φ = (D − B) / 2(E − B).
 * Each parameter that was fitted lowers that by about (1 + φ) / n, which is put back. */
static double estimate_serial(const struct tally *tally, size_t rows)
{
    double inner = tally->scaled.all - tally->scaled.ends, bias = tally->parameters / tally->rows;
    double raw = tally->products / tally->bounded_squares + bias, error = 1 / sqrt(tally->rows);
    if (!(inner > 0 && fabs(raw) > SERIAL_EVIDENCE * error))
        return 0;
    if (raw < 0)
        return tvseg_max(raw, error - 1);
    double phi = 1 - (tally->scaled.steps - tally->scaled.ends) / (2 * inner);
    return tvseg_clamp(phi + bias * (1 + phi), 0, 1 - 1 / (double)rows);
}

/* Sets a column's noise from its sums.  The usual variance is pooled over the segments that have no
 * variance of their own.  If those hold few rows, it is that of the longest other segment. */
static void conclude(const struct tvseg_hypothesis *hypothesis, const struct tally *tally,
                     struct tvseg_column_state *state)
{
    struct tvseg_noise *noise = &state->measured;
    bool pooled = tally->usual_freedom > tally->longest_freedom / 2;
    double freedom = pooled ? tally->usual_freedom : tally->longest_freedom;
    double phi = estimate_serial(tally, hypothesis->signal->rows);
    noise->serial = hypothesis->white ? 0 : tvseg_max(phi, 0);
    state->alternation = tvseg_max(-phi, 0);
    if (freedom > 0)
        noise->variance =
            tvseg_max(whitened(pooled ? tally->usual : tally->longest, noise->serial) / freedom,
                      noise->floor);
    double rows = tvseg_max(tally->readings, 1);
    state->typical = exp(tally->log_variances / rows);
    state->leftover = tally->squares / rows;
    state->sloped = tally->sloped / tally->segments;
    state->spread = tally->spread / tally->segments;
}

void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    size_t rows = signal->rows, pieces = rows > (size_t)PIECES * PIECE_ROWS ? PIECES : 1;
    size_t length = pieces > 1 ? PIECE_ROWS : rows;
    struct sampler sampler = {hypothesis, tvseg_segment_fit_create(signal),
                              tvseg_alloc(signal->columns, sizeof(struct tally)),
                              tvseg_resize(NULL, length, sizeof(double))};
    for (size_t j = 0; j < signal->columns; j++)
        hypothesis->noise[j] = hypothesis->columns[j].measured;
    tvseg_prices_set(hypothesis, hypothesis->partition.count);
    for (size_t i = 0; i < pieces; i++) {
        size_t start = (rows - length) * (2 * i + 1) / (2 * pieces);
        add_piece(&sampler, start, start + length);
    }
    for (size_t j = 0; j < signal->columns; j++) {
        conclude(hypothesis, &sampler.tallies[j], &hypothesis->columns[j]);
        hypothesis->noise[j] = hypothesis->columns[j].measured;
    }
    tvseg_prices_set(hypothesis, hypothesis->partition.count);
    tvseg_segment_fit_free(&sampler.fit);
    free(sampler.tallies);
    free(sampler.residuals);
}

/* How much more log-likelihood the innovations have under Student's t than under a Gaussian, both
 * of this variance. */
static double tail_saving(const double *u, size_t count, double variance)
{
    double scale = TVSEG_TAIL_FREEDOM - 2, saving = 0;
    double constant = gsl_sf_lngamma(TVSEG_TAIL_FREEDOM / 2) -
                      gsl_sf_lngamma((TVSEG_TAIL_FREEDOM + 1) / 2) + log(scale / 2) / 2;
    for (size_t i = 0; i < count; i++) {
        double square = u[i] * u[i] / variance;
        if (!isnan(square))
            saving += square / 2 - constant -
                      (TVSEG_TAIL_FREEDOM + 1) / 2 * tvseg_quick_log(1 + square / scale);
    }
    return saving;
}

double tvseg_noise_loss(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    const struct tvseg_partition *partition = &hypothesis->partition;
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(signal);
    double *savings = tvseg_alloc(signal->columns + signal->rows, sizeof *savings), loss = 0;
    double *u = savings + signal->columns;
    for (size_t k = 0; k < partition->count; k++) {
        size_t start = tvseg_partition_start(partition, k), count = partition->ends[k] - start;
        tvseg_segment_fit(hypothesis, start, start + count, &fit);
        for (size_t j = 0; j < signal->columns; j++) {
            const struct tvseg_noise *noise = &hypothesis->noise[j];
            /* A line's cost omits two terms: the log of the usual variance, and that of the first
             * reading's larger variance. */
            loss += fit.lines[j].cost + fit.lines[j].readings / 2 * log(noise->variance) -
                    log(1 - noise->serial * noise->serial) / 2;
            tvseg_residuals(signal, &fit, j, start, count, TVSEG_FILTERED, u);
            tvseg_whiten(noise->serial, count, u);
            savings[j] += tail_saving(u, count, fit.lines[j].variance);
        }
    }
    for (size_t j = 0; j < signal->columns; j++)
        loss -= tvseg_max(savings[j], 0);
    tvseg_segment_fit_free(&fit);
    free(savings);
    return loss;
}
