/* Changes in how the columns move together, which no column shows by itself. */
#ifndef TVSEG_SELECT_CORRELATION_H
#define TVSEG_SELECT_CORRELATION_H

#include "detect/hypothesis.h"

/* Looks for them in the innovations that the hypothesis leaves, and adds them to its partition.
 * Returns whether the columns are correlated anywhere.  It does not look among more than 32
 * columns, or in too few rows to estimate their correlations twice. */
bool tvseg_correlation_changes(struct tvseg_hypothesis *hypothesis);

#endif
