/* The proof that θ is optimal.  With g_t the running sum of the rows' gradients, it is so exactly
 * when g_T = 0, ‖g_t‖ ≤ λw_t everywhere, and g_t = λw_t δ_t/‖δ_t‖ at every jump δ_t that isn't 0.
 */
#ifndef TVSEG_SOLVE_CERTIFICATE_H
#define TVSEG_SOLVE_CERTIFICATE_H

#include <float.h>

#include "numeric/unroll.h"
#include "numeric/vector.h"
#include "solve/problem.h"

/* The roundings in a gradient, relative to its largest term, which is the size of H_ii θ_i. */
#define TVSEG_GRADIENT_ROUNDING (16 * DBL_EPSILON)

/* The last digits cost Newton's method a step or two, so its default is finer than any use needs.
 */
static inline double tvseg_newton_tolerance(const struct tvseg_solve_settings *settings)
{
    return settings->tolerance > 0 ? settings->tolerance : 1e-7;
}

/* The work aims lower still, since the certificate is summed in another order than the steps'. */
#define TVSEG_AIMED_SHARE 0.1

/* Where ‖g‖ − λw is largest: just before `row`.  With no such place the excess is −∞. */
struct tvseg_peak {
    size_t row;
    double excess;
    bool apart; /* ‖g‖ is within its bound somewhere in the same rows */
};

/* Adds the block's row gradients to `sum`, which is g before them, and returns the peak among the
 * places just before those rows, from row `first` on, which is at most the second.  A tie goes to
 * the last, so that missing rows join the earlier segment. */
struct tvseg_peak tvseg_find_peak(const struct tvseg_problem *problem,
                                  const struct tvseg_block *block, const double *theta,
                                  size_t first, double *sum);

/* ‖g − λ δ/‖δ‖‖ for δ = after − before, less what the rounding of θ does to that direction;
 * for δ = 0, how far ‖g‖ is above λ. */
TVSEG_UNROLLED double tvseg_jump_violation(size_t dimension, const double *before,
                                           const double *after, double lambda, const double *sum)
{
    double length = tvseg_distance(dimension, before, after), squares = 0;
    if (length == 0)
        return tvseg_norm(dimension, sum) - lambda;
    double scale = lambda / length;
    for (size_t i = 0; i < dimension; i++) {
        double gap = sum[i] - scale * (after[i] - before[i]);
        squares += gap * gap;
    }
    double blur = 2 * DBL_EPSILON * tvseg_norm(dimension, after) * scale;
    return sqrt(squares) - (blur < lambda ? blur : lambda);
}

/* Sets the objective and kkt of a plain problem's solution, from the rows alone. */
void tvseg_certify(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                   struct tvseg_solve_report *report);

#endif
