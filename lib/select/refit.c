#include "select/refit.h"

#include <math.h>
#include <string.h>

struct segment {
    const struct tvseg_design *design;
    size_t start, end;
    const struct tvseg_refit *refit;
};

static void fit_line(const struct segment *segment, size_t response, bool trend)
{
    double weight = 0, t = 0, tt = 0, y = 0, ty = 0;
    for (size_t row = segment->start; row < segment->end; row++) {
        double value = tvseg_design_y(segment->design, row)[response];
        if (isnan(value))
            continue;
        double w = tvseg_design_weight(segment->design, row), time = (double)(row - segment->start);
        weight += w;
        t += w * time;
        tt += w * time * time;
        y += w * value;
        ty += w * time * value;
    }
    /* A single row has no slope, though rounding may leave its times a trace of spread. */
    double spread = tt - t * t / weight;
    double slope = trend && spread > 1e-12 * tt ? (ty - t * y / weight) / spread : 0;
    segment->refit->slope[response] = slope;
    segment->refit->level[response] = weight > 0 ? (y - slope * t) / weight : NAN;
}

static double noise(const struct segment *segment, size_t row, size_t response)
{
    return tvseg_design_y(segment->design, row)[response] - segment->refit->level[response] -
           segment->refit->slope[response] * (double)(row - segment->start);
}

/* Weighted sums over the rows where both of two noises are present. */
struct products {
    double weight, first, second, cross;
};

/* Pairs response `first` with response `second` of `lag` rows before. */
static struct products sum_products(const struct segment *segment, size_t first, size_t second,
                                    size_t lag)
{
    struct products sums = {0};
    for (size_t row = segment->start + lag; row < segment->end; row++) {
        double a = noise(segment, row, first), b = noise(segment, row - lag, second);
        if (isnan(a + b))
            continue;
        double w = tvseg_design_weight(segment->design, row);
        sums.weight += w;
        sums.first += w * a * a;
        sums.second += w * b * b;
        sums.cross += w * a * b;
    }
    return sums;
}

static double correlation(struct products sums)
{
    double scale = sqrt(sums.first) * sqrt(sums.second);
    return scale > 0 ? sums.cross / scale : 0;
}

void tvseg_refit_segment(const struct tvseg_design *design, const struct tvseg_form *form,
                         size_t start, size_t end, const struct tvseg_refit *refit)
{
    struct segment segment = {design, start, end, refit};
    size_t p = design->responses;
    double *covariance = refit->covariance;
    memset(covariance, 0, p * p * sizeof *covariance);
    for (size_t i = 0; i < p; i++) {
        fit_line(&segment, i, form->trend);
        struct products own = sum_products(&segment, i, i, 0);
        covariance[i * p + i] = own.weight > 0 ? own.cross / own.weight : NAN;
        refit->serial[i] = form->serial ? correlation(sum_products(&segment, i, i, 1)) : 0;
        for (size_t j = 0; form->correlation && j < i; j++) {
            double scale = sqrt(covariance[i * p + i] * covariance[j * p + j]);
            if (scale > 0)
                covariance[i * p + j] = covariance[j * p + i] =
                    scale * correlation(sum_products(&segment, i, j, 0));
        }
    }
}
