#include "select/refit.h"

#include <string.h>

#include "model/run.h"
#include "numeric/order.h"

/* A response is copied out of its rows so many at a time. */
enum { PIECE_ROWS = 512 };

/* Times count from `start`.  `weight` is the design's, or NULL for 1. */
static struct tvseg_run run_of(const struct tvseg_design *design, const double *weight,
                               size_t response, size_t start, size_t end)
{
    struct tvseg_run run = {0};
    for (size_t first = start; first < end; first += PIECE_ROWS) {
        size_t count = tvseg_fewer(end - first, PIECE_ROWS);
        double y[PIECE_ROWS];
        for (size_t i = 0; i < count; i++)
            y[i] = tvseg_design_y(design, first + i)[response];
        struct tvseg_run piece;
        tvseg_run_of_rows(y, weight ? weight + first : NULL, 0, count, &piece);
        piece.first_t += (double)(first - start);
        tvseg_run_join(&run, &piece, &run);
    }
    return run;
}

/* Σ eₜeₜ₋₁ / Σ e², where 2 Σ eₜeₜ₋₁ = 2 Σ e² − Σ (Δe)² − e₁² − eₙ². */
static double serial_correlation(struct tvseg_run_squares sums)
{
    return sums.all > 0 ? tvseg_clamp(1 - (sums.steps + sums.ends) / (2 * sums.all), -1, 1) : 0;
}

struct segment {
    const struct tvseg_design *design;
    const struct tvseg_form *form;
    size_t start, end;
    const struct tvseg_refit *refit;
};

/* Returns the noise's variance. */
static double fit_response(const struct segment *segment, size_t response)
{
    const struct tvseg_design *design = segment->design;
    const struct tvseg_refit *refit = segment->refit;
    struct tvseg_run run = run_of(design, design->weight, response, segment->start, segment->end);
    refit->level[response] = NAN;
    refit->slope[response] = refit->serial[response] = 0;
    if (run.n == 0)
        return NAN;

    double tt = run.tt - run.t * run.t / run.n, ty = run.ty - run.t * run.y / run.n;
    double slope = segment->form->trend && tt > 0 ? ty / tt : 0;
    double level = (run.y - slope * run.t) / run.n;
    double variance = tvseg_max(tvseg_run_residuals(&run, level, slope).all, 0) / run.n;
    refit->level[response] = run.first_y + level - slope * run.first_t;
    refit->slope[response] = slope;

    /* Steps from row to row have no weights, so the squares beside them must have none. */
    if (segment->form->serial && design->weight)
        run = run_of(design, NULL, response, segment->start, segment->end);
    if (segment->form->serial)
        refit->serial[response] = serial_correlation(tvseg_run_residuals(&run, level, slope));
    return variance;
}

static double noise(const struct segment *segment, size_t row, size_t response)
{
    return tvseg_design_y(segment->design, row)[response] - segment->refit->level[response] -
           segment->refit->slope[response] * (double)(row - segment->start);
}

/* Over the rows that have both responses. */
static double correlation(const struct segment *segment, size_t first, size_t second)
{
    double aa = 0, bb = 0, ab = 0;
    for (size_t row = segment->start; row < segment->end; row++) {
        double a = noise(segment, row, first), b = noise(segment, row, second);
        if (isnan(a + b))
            continue;
        double weight = tvseg_design_weight(segment->design, row);
        aa += weight * a * a;
        bb += weight * b * b;
        ab += weight * a * b;
    }
    return aa > 0 && bb > 0 ? ab / (sqrt(aa) * sqrt(bb)) : 0;
}

void tvseg_refit_segment(const struct tvseg_design *design, const struct tvseg_form *form,
                         size_t start, size_t end, const struct tvseg_refit *refit)
{
    struct segment segment = {design, form, start, end, refit};
    size_t p = design->responses;
    double *covariance = refit->covariance;
    memset(covariance, 0, p * p * sizeof *covariance);
    for (size_t i = 0; i < p; i++) {
        covariance[i * p + i] = fit_response(&segment, i);
        for (size_t j = 0; form->correlation && j < i; j++) {
            double scale = sqrt(covariance[i * p + i] * covariance[j * p + j]);
            if (scale > 0)
                covariance[i * p + j] = covariance[j * p + i] = scale * correlation(&segment, i, j);
        }
    }
}
