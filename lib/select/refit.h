/* A segment's own estimate, under the form that tvseg_select_auto chose. */
#ifndef TVSEG_SELECT_REFIT_H
#define TVSEG_SELECT_REFIT_H

#include "select/auto.h"

/* In the design's units.  The caller provides the arrays.  What the form does not use is 0, but
 * the variances are always the segment's own.  A response that the segment lacks has NaN for its
 * level and variance. */
struct tvseg_refit {
    double *level;      /* p: the fitted value at the segment's first row */
    double *slope;      /* p: its change from one row to the next */
    double *covariance; /* p × p: of the noise, which is what the level and slope leave */
    double *serial;     /* p: the noise's correlation with that of the row before */
};

/* Weighted least squares on rows start … end − 1.  Safe to call from several threads. */
void tvseg_refit_segment(const struct tvseg_design *design, const struct tvseg_form *form,
                         size_t start, size_t end, const struct tvseg_refit *refit);

#endif
