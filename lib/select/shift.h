/* The size of each change. */
#ifndef TVSEG_SELECT_SHIFT_H
#define TVSEG_SELECT_SHIFT_H

#include "model/family.h"
#include "select/evidence.h"

/* Sets the evidence's shifts, and their standard errors in AR(1) noise.  Both fits are read at the
 * mean of the regressors over as many rows on each side: a trend's is at the change, and others'
 * are typical.  An output that either segment lacks gets NaN.  With no `family` the fits are by
 * least squares, of lines if there is a `trend`. */
void tvseg_measure_shifts(const struct tvseg_design *design, const struct tvseg_family *family,
                          bool trend, const struct tvseg_partition *partition,
                          struct tvseg_evidence *evidence);

#endif
