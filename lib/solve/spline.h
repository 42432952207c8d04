/* θ as a discrete spline: a vector for each row, and its differences δ_t = (Δ^{order+1} θ)_t,
 * which span rows t … t + order + 1.  The knots are where δ is not 0.  δ is kept beside θ because
 * on a long piece it is far below θ's rounding.
 *
 * A width μ rounds off the penalty's corner: ‖δ‖ becomes ω = √(‖δ‖² + μ²). */
#ifndef TVSEG_SOLVE_SPLINE_H
#define TVSEG_SOLVE_SPLINE_H

#include "numeric/riccati.h"
#include "solve/problem.h"

enum { TVSEG_SPLINE_COPIES = 11 }; /* doubles for each parameter of each row, but for Riccati's */

struct tvseg_spline_point {
    double *theta; /* T × d */
    double *jumps; /* δ */
};

struct tvseg_spline {
    const struct tvseg_problem *problem;
    size_t rows, dimension, order, jump_count;
    struct tvseg_spline_point at, step, trial, saved;
    double *dual;  /* u_t in the unit ball, for each δ_t: the penalty's slope over λw_t */
    double *seeds; /* for a δ_t that is 0 but not fixed, a short vector the way that it may open */
    bool *fixed;   /* for each δ_t, whether a full step makes it 0 */
    double curvature, *scales; /* a row's, on average: over all coordinates, and along each */
    double ridge;              /* on each row's Hessian, as a share of those scales */
    /* Σ H_ii θ_i² and Σ H_ii |θ_i|, from the last direction: the sizes of the terms that cancel in
     * the loss and in its gradient. */
    double magnitude, gradient_magnitude;
    size_t steps, max_steps; /* directions found, and how many its solver may ask for */

    struct tvseg_block block;
    struct tvseg_riccati riccati;
    double *gradient, *hessian;
    struct tvseg_pool pool;
};

/* A series too short to have a difference gets a lower order.  The problem must outlive it. */
void tvseg_spline_create(struct tvseg_spline *spline, const struct tvseg_problem *problem);
void tvseg_spline_free(struct tvseg_spline *spline);

/* Puts the whole series' estimate in every row, and fixes every δ. */
void tvseg_spline_reset(struct tvseg_spline *spline);

void tvseg_spline_copy(const struct tvseg_spline *spline, const struct tvseg_spline_point *from,
                       const struct tvseg_spline_point *to);

/* δ_t, or its seed if it is 0. */
const double *tvseg_spline_orientation(const struct tvseg_spline *spline, size_t t);

/* Σ f_t(θ_t) + λ Σ w_t (ω_t − μ); INFINITY outside the domain. */
double tvseg_spline_objective(struct tvseg_spline *spline, const struct tvseg_spline_point *point,
                              double width);

/* Sets spline->step to Newton's, and returns twice the fall that it predicts; NaN if there is
 * none.  At width 0, a δ that is 0 is fixed or has a seed. */
double tvseg_spline_direction(struct tvseg_spline *spline, double width);

/* How much of a change in the objective may be rounding, near the last direction's θ. */
double tvseg_spline_noise(const struct tvseg_spline *spline, double objective);

/* How far rounding can move the certificate's g, near the same θ. */
double tvseg_spline_rounding_of_sums(const struct tvseg_spline *spline);

/* Whether a step that predicts this much is lost in the rounding of θ. */
bool tvseg_spline_is_exact(const struct tvseg_spline *spline, double decrement);

/* Goes as much of the step as lowers `*objective` enough, and updates that.  The dual variables
 * follow.  Returns the share that it went, which may be 0. */
double tvseg_spline_advance(struct tvseg_spline *spline, double width, double decrement,
                            double *objective);

/* Raises the ridge after a step of which little or nothing could be gone, and lowers it after a
 * good one.  False if it can rise no further. */
bool tvseg_spline_adapt_ridge(struct tvseg_spline *spline, double share);

#endif
