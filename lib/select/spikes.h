/* Rows that stand far from those around them.  A Gaussian or Poisson likelihood would give each a
 * segment of its own, and heavy tails would then pass for changes. */
#ifndef TVSEG_SELECT_SPIKES_H
#define TVSEG_SELECT_SPIKES_H

#include "model/family.h"

/* Rows enough for a local fit that no single row can pull far. */
size_t tvseg_local_rows(const struct tvseg_design *design);

/* A copy of the responses, which are reals or counts, with each spike replaced by what the rows
 * around it predict.  A spike has fewer than `company` rows, at most 5, as far out as itself among
 * the nine nearest.  The caller frees the copy. */
double *tvseg_without_spikes(const struct tvseg_family *family, const struct tvseg_design *design,
                             size_t company);

#endif
