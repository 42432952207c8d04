/* Trend filtering's last stage, once the knots are nearly known. */
#ifndef TVSEG_SOLVE_KNOTS_H
#define TVSEG_SOLVE_KNOTS_H

#include "solve/spline.h"

/* Newton's method on the δ that are not fixed.  It closes those that turn around, and opens those
 * that the certificate asks for.  It has no line search: from far off it gives up, and returns
 * false.  It is true if only rounding keeps it from the tolerance.  `kkt` gets the last certificate
 * that it took. */
bool tvseg_knots_solve(struct tvseg_spline *spline, double tolerance, double *kkt);

#endif
