#include "solve/term.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/size.h"
#include "model/block.h"
#include "model/prox.h"
#include "numeric/singular.h"
#include "numeric/vector.h"
#include "solve/denoise.h"
#include "solve/rows.h"
#include "solve/solution.h"

/* Parameters in one task of row steps: enough to repay waking a thread. */
enum { TASK_VALUES = 2048 };

/* A proximal step under way. */
struct call {
    void *state;
    double rho;
    const double *target;
    double *theta;
};

/* The state of the likelihood and of the trace norm. */
struct shape {
    const struct tvseg_problem *problem;
    size_t rows, dimension;
};

static struct shape *new_shape(const struct tvseg_problem *problem)
{
    struct shape *shape = tvseg_alloc(1, sizeof *shape);
    *shape =
        (struct shape){problem, problem->design->rows, problem->family->dimension(problem->design)};
    return shape;
}

static double likelihood_value(void *state, const double *theta)
{
    const struct tvseg_problem *problem = ((struct shape *)state)->problem;
    struct tvseg_block block = tvseg_block_create(problem->family, problem->design);
    double loss = tvseg_rows_loss(problem->family, &block, theta);
    tvseg_block_free(&block);
    return loss;
}

static size_t task_rows(const struct shape *shape)
{
    return 1 + TASK_VALUES / shape->dimension;
}

static void step_rows(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct call *call = context;
    const struct shape *shape = call->state;
    const struct tvseg_family *family = shape->problem->family;
    struct tvseg_block block = tvseg_block_create(family, shape->problem->design);
    size_t d = shape->dimension, first = task * task_rows(shape), end = first + task_rows(shape);
    for (size_t row = first; row < end && row < shape->rows; row++) {
        const double *target = call->target + row * d;
        double *theta = call->theta + row * d;
        block.start = row;
        block.end = row + 1;
        if (!tvseg_design_has_row(block.design, row)) {
            memcpy(theta, target, d * sizeof *theta);
        } else if (family->prox) {
            family->prox(&block, call->rho, target, theta);
        } else {
            tvseg_block_cover(family, &block, row, row + 1);
            tvseg_newton_prox(family, NULL, &block, call->rho, target, theta);
        }
    }
    tvseg_block_free(&block);
}

static void likelihood_prox(void *state, double rho, const double *target, double *theta)
{
    const struct shape *shape = state;
    tvseg_parallel_for(tvseg_parts(shape->rows, task_rows(shape)), step_rows,
                       &(struct call){state, rho, target, theta});
}

struct tvseg_term tvseg_likelihood_term(const struct tvseg_problem *problem)
{
    return (struct tvseg_term){likelihood_value, likelihood_prox, free, new_shape(problem)};
}

static double trace_norm_value(void *state, const double *theta)
{
    const struct shape *shape = state;
    return shape->problem->trace_norm * tvseg_trace_norm(shape->rows, shape->dimension, theta);
}

static void trace_norm_prox(void *state, double rho, const double *target, double *theta)
{
    const struct shape *shape = state;
    tvseg_shrink_singular_values(shape->rows, shape->dimension, target,
                                 shape->problem->trace_norm / rho, theta);
}

struct tvseg_term tvseg_trace_norm_term(const struct tvseg_problem *problem)
{
    return (struct tvseg_term){trace_norm_value, trace_norm_prox, free, new_shape(problem)};
}

/* A tie is the plain penalty on each phase: the rows t, t + lag, t + 2 lag, … */
struct phases {
    size_t rows, dimension, lag;
    double strength, tolerance;
    struct tvseg_denoiser *denoisers; /* one for each phase */
};

static double tie_value(void *state, const double *theta)
{
    const struct phases *phases = state;
    size_t d = phases->dimension;
    double sum = 0;
    for (size_t row = phases->lag; row < phases->rows; row++)
        sum += tvseg_distance(d, theta + row * d, theta + (row - phases->lag) * d);
    return phases->strength * sum;
}

static void step_phase(void *context, size_t phase, size_t worker)
{
    (void)worker;
    const struct call *call = context;
    const struct phases *phases = call->state;
    struct tvseg_denoiser *denoiser = phases->denoisers + phase;
    size_t d = phases->dimension, stride = phases->lag * d, count = denoiser->design.rows;
    for (size_t i = 0; i < count; i++)
        memcpy(denoiser->noisy + i * d, call->target + phase * d + i * stride, d * sizeof(double));
    tvseg_denoise(denoiser, phases->strength / call->rho, phases->tolerance);
    tvseg_solution_expand(&denoiser->solution, d, stride, call->theta + phase * d);
}

static void tie_prox(void *state, double rho, const double *target, double *theta)
{
    tvseg_parallel_for(((struct phases *)state)->lag, step_phase,
                       &(struct call){state, rho, target, theta});
}

static void tie_release(void *state)
{
    struct phases *phases = state;
    for (size_t phase = 0; phase < phases->lag; phase++)
        tvseg_denoiser_free(phases->denoisers + phase);
    free(phases->denoisers);
    free(phases);
}

struct tvseg_term tvseg_tie_term(const struct tvseg_problem *problem, const struct tvseg_tie *tie,
                                 double tolerance)
{
    size_t rows = problem->design->rows, d = problem->family->dimension(problem->design);
    struct phases *phases = tvseg_alloc(1, sizeof *phases);
    *phases =
        (struct phases){rows,          d,         tie->lag,
                        tie->strength, tolerance, tvseg_alloc(tie->lag, sizeof *phases->denoisers)};
    for (size_t phase = 0; phase < tie->lag; phase++)
        tvseg_denoiser_create(phases->denoisers + phase, 1 + (rows - phase - 1) / tie->lag, d, 0,
                              NULL);
    return (struct tvseg_term){tie_value, tie_prox, tie_release, phases};
}
