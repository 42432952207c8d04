/* Rows that stand far from those around them.  A Gaussian or Poisson likelihood would give each a
 * segment of its own, and heavy tails would then pass for changes. */
#ifndef TVSEG_SELECT_SPIKES_H
#define TVSEG_SELECT_SPIKES_H

#include "model/family.h"

/* The caller frees both arrays. */
struct tvseg_cleaned {
    double *y;
    /* For each of some short runs, and each response: the noise's variance, from its differences,
     * which a step hardly touches.  For counts it is over their mean.  0 if the rows can't tell. */
    double *variances;
    size_t runs;
    /* What the spikes would have added to the noise's kurtosis, had they only just been spikes. */
    double kurtosis;
};

/* A copy of the responses, which are reals or counts, with each spike replaced by what the rows
 * around it predict.  A spike has fewer than `company` rows, at most 5, as far out as itself among
 * the nine nearest. */
struct tvseg_cleaned tvseg_without_spikes(const struct tvseg_family *family,
                                          const struct tvseg_design *design, size_t company);

#endif
