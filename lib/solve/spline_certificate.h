/* The certificate of any order, from g, the (order + 1)-fold running sum of the rows' gradients. */
#ifndef TVSEG_SOLVE_SPLINE_CERTIFICATE_H
#define TVSEG_SOLVE_SPLINE_CERTIFICATE_H

#include "solve/problem.h"

struct tvseg_spline_certificate {
    double imbalance; /* the worst ‖g_t ∓ λw_t δ_t/‖δ_t‖‖ at a knot, or ‖g_t‖ past the last δ */
    double excess; /* the largest ‖g_t‖ − λw_t elsewhere, or 0 */
    double kkt;    /* the larger, over λ */
};

/* θ and δ are T × d, and the knots are where δ is not 0.  `running`, unless NULL, gets
 * (−1)^order g, T × d. */
struct tvseg_spline_certificate tvseg_spline_certify(const struct tvseg_problem *problem,
                                                     const double *theta, const double *jumps,
                                                     double *running);

#endif
