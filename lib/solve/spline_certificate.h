/* The certificate of any order, from g, the (order + 1)-fold running sum of the rows' gradients. */
#ifndef TVSEG_SOLVE_SPLINE_CERTIFICATE_H
#define TVSEG_SOLVE_SPLINE_CERTIFICATE_H

#include "solve/spline.h"

struct tvseg_spline_certificate {
    double imbalance; /* the worst ‖g_t ∓ λw_t δ_t/‖δ_t‖‖ at a knot, or ‖g_t‖ past the last δ */
    double excess; /* the largest ‖g_t‖ − λw_t elsewhere, or 0 */
    double kkt;    /* the larger, over λ */
};

/* `problem` need not be the spline's own, but has the same shape.  `running`, unless NULL, gets
 * (−1)^order g, T × d. */
struct tvseg_spline_certificate tvseg_spline_certify(const struct tvseg_spline *spline,
                                                     const struct tvseg_problem *problem,
                                                     double *running);

#endif
