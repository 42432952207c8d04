/* How sure each change of a partition is, judged on the two segments that meet at it. */
#ifndef TVSEG_SELECT_EVIDENCE_H
#define TVSEG_SELECT_EVIDENCE_H

#include "select/auto.h"

/* Entry k is for the change that opens segment k; entry 0 is NaN, or 0 for a row. */
struct tvseg_evidence {
    /* The chance of so strong a change anywhere in a series that has none. */
    double *p_value;
    size_t *start_low, *start_high; /* 95 % for the segment's first row, from 0, both included */
    /* segments × m, in the design's units: the fitted level after the change less that before it,
     * at the same regressors.  The level of counts is their rate, that of a class its share. */
    double *shift, *shift_error;
    /* The residuals' lag-1 correlation if it is enough to undermine all this, and else 0. */
    double serial_correlation;
};

/* `family` and `form` are as in tvseg_select_auto: `form` is read only if `family` is NULL. */
void tvseg_evidence_weigh(const struct tvseg_family *family, const struct tvseg_form *form,
                          const struct tvseg_design *design,
                          const struct tvseg_partition *partition, struct tvseg_evidence *evidence);

void tvseg_evidence_free(struct tvseg_evidence *evidence);

#endif
