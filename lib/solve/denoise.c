#include "solve/denoise.h"

#include <stdlib.h>

#include "solve/plain.h"
#include "solve/solution.h"

static const double INTERCEPT = 1;

void tvseg_denoiser_create(struct tvseg_denoiser *denoiser, size_t rows, size_t dimension,
                           size_t order, const double *jump_weight)
{
    double *noisy = tvseg_alloc(rows * dimension, sizeof *noisy);
    *denoiser = (struct tvseg_denoiser){
        .noisy = noisy,
        .weights = tvseg_alloc(rows, sizeof(double)),
        .design = {rows, dimension, .regressors = 1, .intercept = true, .y = noisy,
                   .x = &INTERCEPT},
        .problem = {&tvseg_lsq, &denoiser->design, .jump_weight = jump_weight, .order = order}};
}

/* Least squares is always bounded, and ADMM's own stopping rule sees a step that fell short. */
void tvseg_denoise(struct tvseg_denoiser *denoiser, double lambda, double tolerance)
{
    struct tvseg_solve_settings settings = {.tolerance = tolerance, .inner = true};
    struct tvseg_solve_report report;
    struct tvseg_error error;
    denoiser->problem.lambda = lambda;
    tvseg_solve_plain(&denoiser->problem, &settings, &denoiser->spline, &denoiser->solution,
                      &report, &error);
}

void tvseg_denoiser_free(struct tvseg_denoiser *denoiser)
{
    tvseg_spline_free(&denoiser->spline);
    tvseg_solution_free(&denoiser->solution);
    free(denoiser->noisy);
    free(denoiser->weights);
}
