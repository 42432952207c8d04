#include "solve/denoise.h"

#include <stdlib.h>

#include "solve/newton.h"
#include "solve/solution.h"
#include "solve/trend.h"

static const double INTERCEPT = 1;

void tvseg_denoiser_create(struct tvseg_denoiser *denoiser, size_t rows, size_t dimension,
                           size_t order, const double *jump_weight)
{
    double *noisy = tvseg_alloc(rows * dimension, sizeof *noisy);
    *denoiser = (struct tvseg_denoiser){
        .noisy = noisy,
        .design = {rows, dimension, .regressors = 1, .intercept = true, .y = noisy,
                   .x = &INTERCEPT},
        .problem = {&tvseg_lsq, &denoiser->design, .jump_weight = jump_weight, .order = order}};
    if (order > 0)
        tvseg_spline_create(&denoiser->spline, &denoiser->problem);
}

/* Least squares is always bounded, and ADMM's own stopping rule sees a step that fell short. */
void tvseg_denoise(struct tvseg_denoiser *denoiser, double lambda, double tolerance)
{
    struct tvseg_solve_settings settings = {.tolerance = tolerance};
    struct tvseg_solve_report report;
    struct tvseg_error error;
    denoiser->problem.lambda = lambda;
    if (denoiser->problem.order > 0) {
        tvseg_trend_solve(&denoiser->spline, &settings, &report);
        tvseg_trend_export(&denoiser->spline, &denoiser->solution);
    } else {
        tvseg_newton(&denoiser->problem, &settings, &denoiser->solution, &report, &error);
    }
}

void tvseg_denoiser_free(struct tvseg_denoiser *denoiser)
{
    tvseg_spline_free(&denoiser->spline);
    tvseg_solution_free(&denoiser->solution);
    free(denoiser->noisy);
}
