#include "detect/noise.h"

#include <stdlib.h>

#include "detect/price.h"
#include "detect/sample.h"
#include "numeric/order.h"

/* A φ within so many standard errors of 0 is 0. */
static const double SERIAL_EVIDENCE = 1.5;

/* Higher moments are noisy, so they are shrunk as if by so many Gaussian readings. */
static const double GAUSSIAN_READINGS = 20;

/* In fewer correlation times, (1 + φ) / (1 − φ), noise has not settled.  It is about the 5 % point
 * of Dickey and Fuller's test. */
static const double SETTLING_TIMES = 6;

/* A hundred rows of Gaussian noise seldom have such tails. */
static const double HEAVY_TAILS = 1.6;

/* Larger tails mean that the model is far off, and would hide changes that anyone can see. */
static const double HEAVIEST_TAILS = 5;

/* They are measured on about so many rows, and on at least so many of a segment that has them. */
enum { TAIL_ROWS = 4096, TAIL_ROWS_EACH = 128 };

/* A change is faint if it gains less than this many times the price of a series' only change. */
static const double FAINT_GAIN = 2;
enum { FAINT_PROBES = 256 };

/* With E = Σ e², D = Σ (Δe)² and B = e₁² + eₙ², Σ u² is least at 1 − φ = (D − B) / 2(E − B).
 * Each level or slope that was fitted lowers that by about (1 + φ) / n, which is put back. */
static double estimate_serial(const struct tvseg_segment_sample *sample, size_t column,
                              const struct tvseg_noise *noise)
{
    double inner = 0, steps = 0, readings = 0, fitted = 0;
    for (size_t k = 0; k < sample->count; k++) {
        const struct tvseg_run *run = tvseg_sampled_run(sample, k, column);
        struct tvseg_line line = tvseg_line_fit(run, noise);
        if (run->n < 3 || line.squares == 0)
            continue;
        struct tvseg_run_squares sums = tvseg_run_residuals(run, line.level, line.slope);
        inner += (sums.all - sums.ends) / line.variance;
        steps += (sums.steps - sums.ends) / line.variance;
        readings += run->n;
        fitted += tvseg_line_parameters(&line);
    }
    if (inner <= 0)
        return 0;
    double phi = 1 - steps / (2 * inner);
    phi += fitted * (1 + phi) / readings;
    return phi * sqrt(readings) > SERIAL_EVIDENCE ? tvseg_min(phi, 1 - 1 / readings) : 0;
}

/* Pooled over the segments that take it.  If few do, it moves to the longest of the others. */
static double estimate_variance(const struct tvseg_segment_sample *sample, size_t column,
                                const struct tvseg_noise *noise)
{
    double squares = 0, freedom = 0, longest = 0, of_longest = noise->variance;
    for (size_t k = 0; k < sample->count; k++) {
        const struct tvseg_run *run = tvseg_sampled_run(sample, k, column);
        struct tvseg_line line = tvseg_line_fit(run, noise);
        if (line.own_variance && run->n > longest) {
            longest = run->n;
            of_longest = line.variance;
        } else if (!line.own_variance && run->n > tvseg_line_parameters(&line)) {
            squares += line.squares;
            freedom += run->n - tvseg_line_parameters(&line);
        }
    }
    return freedom > longest / 2 ? tvseg_max(squares / freedom, noise->floor) : of_longest;
}

static void estimate_size(const struct tvseg_segment_sample *sample, size_t column,
                          struct tvseg_noise *noise)
{
    noise->serial = estimate_serial(sample, column, noise);
    noise->variance = estimate_variance(sample, column, noise);
}

void tvseg_noise_estimate_size(struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_segment_sample sample = tvseg_sample_segments(hypothesis);
    for (size_t i = 0; i < sample.columns; i++)
        estimate_size(&sample, i, &hypothesis->noise[i]);
    free(sample.runs);
}

/* Sums over readings, each 0 on average if u is Gaussian and independent. */
struct shape {
    double readings;
    double skew;    /* u³ */
    double scatter; /* half the long-run variance of u², less 1 */
    double echo;    /* u times the u before */
};

static void add_shape(const double *u, size_t count, struct shape *shape)
{
    double n = 0, squares = 0, cubes = 0, fourths = 0, echo = 0, square_echo = 0, before = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(u[i]))
            continue;
        double square = u[i] * u[i], product = u[i] * before;
        n++;
        squares += square;
        cubes += square * u[i];
        fourths += square * square;
        echo += product;
        square_echo += product * product;
        before = u[i];
    }
    if (squares == 0)
        return;
    /* For Gaussian u, E u⁴ / (Σ u²)² = 3 / n(n + 2), and a third of that for two different u. */
    double scale = n / squares, fourth_scale = scale * (n + 2) / squares;
    shape->readings += n;
    shape->skew += cubes * scale * sqrt(scale);
    shape->scatter += (fourths * fourth_scale - 3 * n) / 2 + square_echo * fourth_scale - (n - 1);
    shape->echo += echo * scale;
}

/* The scores for a level and a variance have the covariance [1, γ/√2; γ/√2, 1 + scatter], with γ
 * the skewness.  `tails` is its larger eigenvalue. */
static void set_tails(const struct shape *shape, struct tvseg_noise *noise)
{
    double n = shape->readings + GAUSSIAN_READINGS;
    double half = shape->scatter / n / 2, skew = shape->skew / n;
    double skewed = tvseg_max(skew * skew - 2 * 6 / n, 0); /* less twice its sampling variance */
    noise->tails = tvseg_clamp(1 + half + sqrt(half * half + skewed / 2), 1, HEAVIEST_TAILS);
    noise->echo = shape->echo / sqrt(n);
}

static void estimate_tails(const struct tvseg_segment_sample *sample, size_t column,
                           const double *y, struct tvseg_noise *noise)
{
    size_t most = tvseg_more(TAIL_ROWS / sample->count, TAIL_ROWS_EACH);
    struct shape shape = {0};
    double u[TAIL_ROWS];
    for (size_t k = 0; k < sample->count; k++) {
        const struct tvseg_run *run = tvseg_sampled_run(sample, k, column);
        struct tvseg_line line = tvseg_line_fit(run, noise);
        if (run->n <= tvseg_line_parameters(&line) + 2 || line.squares == 0)
            continue;
        size_t count = tvseg_fewer((size_t)run->last_t + 1, most);
        tvseg_line_innovations(&line, run, noise->serial, y, count, u);
        add_shape(u, count, &shape);
    }
    set_tails(&shape, noise);
}

static void count_shares(const struct tvseg_segment_sample *sample, size_t column,
                         struct tvseg_noise *noise)
{
    double sloped = 0, spread = 0;
    for (size_t k = 0; k < sample->count; k++) {
        struct tvseg_line line = tvseg_line_fit(tvseg_sampled_run(sample, k, column), noise);
        sloped += line.sloped;
        spread += line.own_variance;
    }
    noise->sloped = sloped / (double)sample->count;
    noise->spread = spread / (double)sample->count;
}

static double faint_share(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    const struct tvseg_partition *partition = &hypothesis->partition;
    size_t changes = partition->count - 1, stride = changes / FAINT_PROBES + 1;
    if (changes < 2)
        return 1;
    struct tvseg_run *runs = tvseg_readings_room(readings, 3);
    double limit = FAINT_GAIN * tvseg_prices_of_lone_change(readings), probed = 0, faint = 0;
    for (size_t k = 0; k < changes; k += stride, probed++)
        faint += tvseg_hypothesis_gain(hypothesis, tvseg_partition_start(partition, k),
                                       partition->ends[k], partition->ends[k + 1], runs) < limit;
    free(runs);
    return faint / probed;
}

void tvseg_noise_estimate(struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_segment_sample sample = tvseg_sample_segments(hypothesis);
    for (size_t i = 0; i < sample.columns; i++) {
        struct tvseg_noise *noise = &hypothesis->noise[i];
        estimate_size(&sample, i, noise);
        estimate_tails(&sample, i, hypothesis->readings->columns[i].y, noise);
        count_shares(&sample, i, noise);
    }
    free(sample.runs);
    hypothesis->faint = faint_share(hypothesis);
    tvseg_prices_set(hypothesis, hypothesis->partition.count);
}

bool tvseg_noise_wanders(const struct tvseg_hypothesis *hypothesis, size_t column)
{
    double length = (double)hypothesis->readings->rows / (double)hypothesis->partition.count;
    double phi = hypothesis->noise[column].serial;
    return phi > 0 && length * (1 - phi) < SETTLING_TIMES * (1 + phi);
}

bool tvseg_noise_heavy(const struct tvseg_noise *noise)
{
    return noise->tails > HEAVY_TAILS;
}
