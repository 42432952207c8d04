/* All that is needed of one column over a run of rows to fit a level or a line in AR(1) noise.
 *
 * Times and values count from the run's first reading, and joining two runs shifts the second to
 * the first's origin.  So a quiet run keeps its precision however far it lies from 0, in value or
 * in time, which plain sums would not give a slope at row ten million. */
#ifndef TVSEG_MODEL_RUN_H
#define TVSEG_MODEL_RUN_H

#include <math.h>
#include <stddef.h>

/* Zeroed, it is a run with no readings. */
struct tvseg_run {
    double first_t, first_y; /* the origin */
    double last_t, last_y;
    double n, t, y, tt, ty, yy;       /* weighted sums of 1, t, y and their products */
    double step_tt, step_ty, step_yy; /* sums of products of Δt and Δy, from reading to reading */
};

/* A NaN is no reading. */
static inline struct tvseg_run tvseg_run_of_row(size_t row, double y, double weight)
{
    if (isnan(y))
        return (struct tvseg_run){0};
    return (struct tvseg_run){.first_t = (double)row, .first_y = y, .n = weight};
}

/* `b` follows `a`; `sum` may be either of them. */
static inline void tvseg_run_join(const struct tvseg_run *a, const struct tvseg_run *b,
                                  struct tvseg_run *sum)
{
    if (a->n == 0 || b->n == 0) {
        *sum = a->n == 0 ? *b : *a;
        return;
    }
    double dt = b->first_t - a->first_t, dy = b->first_y - a->first_y;
    double t = b->t + b->n * dt, y = b->y + b->n * dy;
    double step_t = dt - a->last_t, step_y = dy - a->last_y;
    *sum = (struct tvseg_run){
        .first_t = a->first_t,
        .first_y = a->first_y,
        .last_t = b->last_t + dt,
        .last_y = b->last_y + dy,
        .n = a->n + b->n,
        .t = a->t + t,
        .y = a->y + y,
        .tt = a->tt + (b->tt + dt * (b->t + t)),
        .ty = a->ty + (b->ty + dt * b->y + dy * t),
        .yy = a->yy + (b->yy + dy * (b->y + y)),
        .step_tt = a->step_tt + (b->step_tt + step_t * step_t),
        .step_ty = a->step_ty + (b->step_ty + step_t * step_y),
        .step_yy = a->step_yy + (b->step_yy + step_y * step_y),
    };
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

/* Of rows start … end − 1 of the column `y`.  `weight` is NULL for 1. */
void tvseg_run_of_rows(const double *y, const double *weight, size_t start, size_t end,
                       struct tvseg_run *moments);

#endif
