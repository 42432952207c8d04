/* The size of each change. */
#ifndef TVSEG_SELECT_SHIFT_H
#define TVSEG_SELECT_SHIFT_H

#include "select/residuals.h"

/* Sets the m jumps in fitted level at the end of segment k, and their standard errors.  Both fits
 * are read at the mean of the regressors over as many rows on each side: a trend's is at the
 * change, and others' are typical.  `noise` holds the summary of each of the residuals' columns.
 * An output that either segment lacks gets NaN. */
void tvseg_change_shift(const struct tvseg_fits *fits, const struct tvseg_residuals *residuals,
                        const struct tvseg_noise_summary *noise,
                        const struct tvseg_partition *partition, size_t k, double *shift,
                        double *error);

#endif
