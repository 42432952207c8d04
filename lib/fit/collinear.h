/* A response that follows exactly from the rest has no variance to fit: its likelihood is
 * unbounded. */
#ifndef TVSEG_FIT_COLLINEAR_H
#define TVSEG_FIT_COLLINEAR_H

#include "fit/sample.h"

/* Makes a dependent of each response that is a linear function of the regressors, or, if the
 * covariance is full, of those and the responses before it.  Returns whether there was one: the
 * design, which must be standardised, is then out of date.  `present` rows count in the fit. */
bool tvseg_collinear_set_aside(struct tvseg_sample *sample, size_t present);

#endif
