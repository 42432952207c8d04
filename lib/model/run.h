/* All that is needed of one column over a run of rows to fit a level or a line in AR(1) noise.
 *
 * Times and values count from the run's first reading, and joining two runs shifts the second to
 * the first's origin.  So a quiet run keeps its precision however far it lies from 0, in value or
 * in time, which plain sums would not give a slope at row ten million. */
#ifndef TVSEG_MODEL_RUN_H
#define TVSEG_MODEL_RUN_H

#include <math.h>
#include <stddef.h>

#include "numeric/order.h"

/* What is done to a time is mostly done to its value, so the two share a register. */
typedef double tvseg_pair __attribute__((vector_size(16), aligned(8), may_alias));

/* Zeroed, it is a run with no readings.  Sums are weighted, but those of steps are not. */
struct tvseg_run {
    /* clang-format off */
    union { tvseg_pair first;   struct { double first_t, first_y; }; }; /* the origin */
    union { tvseg_pair last;    struct { double last_t, last_y; }; };
    union { tvseg_pair sums;    struct { double t, y; }; };
    union { tvseg_pair squares; struct { double tt, yy; }; };
    union { tvseg_pair steps;   struct { double step_tt, step_yy; }; }; /* Σ (Δt)², Σ (Δy)² */
    union { tvseg_pair cross;   struct { double ty, step_ty; }; };
    /* clang-format on */
    double n;
};

/* `b` follows `a`; `sum` may be either of them. */
static inline void tvseg_run_join(const struct tvseg_run *a, const struct tvseg_run *b,
                                  struct tvseg_run *sum)
{
    if (!(tvseg_min(a->n, b->n) > 0)) {
        *sum = a->n == 0 ? *b : *a;
        return;
    }
    tvseg_pair shift = b->first - a->first, sums = b->sums + b->n * shift, step = shift - a->last;
    tvseg_pair cross = {shift[0] * b->y + shift[1] * sums[0], step[0] * step[1]};
    sum->first = a->first;
    sum->last = b->last + shift;
    sum->squares = a->squares + (b->squares + shift * (b->sums + sums));
    sum->sums = a->sums + sums;
    sum->steps = a->steps + (b->steps + step * step);
    sum->cross = a->cross + (b->cross + cross);
    sum->n = a->n + b->n;
}

/* Sums of squares of e = y − level − slope × t. */
struct tvseg_run_squares {
    double all;   /* Σ e², weighted */
    double steps; /* Σ (Δe)² */
    double ends;  /* e₁² + eₙ² */
};

static inline struct tvseg_run_squares tvseg_run_residuals(const struct tvseg_run *run,
                                                           double level, double slope)
{
    double last = run->last_y - level - slope * run->last_t;
    return (struct tvseg_run_squares){
        .all = run->yy + level * (level * run->n - 2 * run->y) +
               slope * (slope * run->tt + 2 * (level * run->t - run->ty)),
        .steps = run->step_yy + slope * (slope * run->step_tt - 2 * run->step_ty),
        .ends = level * level + last * last};
}

/* Of `count` spans of the column `y`, to runs that are `stride` apart.  Span k is rows bounds[k] …
 * bounds[k + 1] − 1.  A NaN is no reading, and `weight` is NULL for 1. */
void tvseg_runs_of_rows(const double *y, const double *weight, size_t count, const size_t *bounds,
                        size_t stride, struct tvseg_run *runs);

static inline void tvseg_run_of_rows(const double *y, const double *weight, size_t start,
                                     size_t end, struct tvseg_run *run)
{
    tvseg_runs_of_rows(y, weight, 1, (size_t[]){start, end}, 1, run);
}

#endif
