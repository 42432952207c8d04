/* The proximal step of a penalty on differences, for a matrix with a row for each time:
 *
 *     z ← argmin ½ Σ ‖z_t − v_t‖² + λ Σ w_t ‖(Δ^{order+1} z)_t‖₂.
 *
 * This is the lsq problem with x = 1, so the second-order solvers give it exactly, zeros and all.
 * Each call starts from the last one's answer. */
#ifndef TVSEG_SOLVE_DENOISE_H
#define TVSEG_SOLVE_DENOISE_H

#include "solve/spline.h"

/* It points into itself, and must not be moved. */
struct tvseg_denoiser {
    double *noisy;                  /* v, which the caller fills */
    double *weights;                /* room for the design's, if the caller gives it any */
    struct tvseg_solution solution; /* z */
    struct tvseg_design design;
    struct tvseg_problem problem;
    struct tvseg_spline spline;
};

void tvseg_denoiser_create(struct tvseg_denoiser *denoiser, size_t rows, size_t dimension,
                           size_t order, const double *jump_weight);

/* `tolerance` is on the certificate. */
void tvseg_denoise(struct tvseg_denoiser *denoiser, double lambda, double tolerance);

void tvseg_denoiser_free(struct tvseg_denoiser *denoiser);

#endif
