/* What one column did at each of a series' changes: its level, its spread or its slope. */
#ifndef TVSEG_CHANGE_COLUMN_H
#define TVSEG_CHANGE_COLUMN_H

#include "change/change.h"
#include "model/design.h"
#include "model/partition.h"

/* In the design's units, and with no names yet. */
struct tvseg_finding {
    struct tvseg_change change;
    double size;    /* the move, in standard deviations about the fit */
    double mean[2]; /* before and after */
};

/* The chance that some one of so many independent tries has a p-value as low. */
static inline double tvseg_p_among(double p_value, size_t tries)
{
    return tries > 1 ? -expm1((double)tries * log1p(-p_value)) : p_value;
}

/* For a design of one real response.  Sets a finding for each change, with the p-value and interval
 * of select/evidence.h, as if the column were the only one.  `alone` says that it is. */
void tvseg_column_explain(const struct tvseg_design *design,
                          const struct tvseg_partition *partition, bool alone,
                          struct tvseg_finding *findings);

#endif
