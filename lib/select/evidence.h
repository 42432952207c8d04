/* How sure each change of a hypothesis is, judged on the two segments that meet at it. */
#ifndef TVSEG_SELECT_EVIDENCE_H
#define TVSEG_SELECT_EVIDENCE_H

#include "model/design.h"
#include "select/correlation.h"

/* Entry k is for the change that opens segment k; entry 0 is NaN, or 0 for a row. */
struct tvseg_evidence {
    double *p_value;                /* see noise/significance.h */
    size_t *start_low, *start_high; /* 95 % for the segment's first row, from 0, both included */
    /* segments × m, in the design's units: the fitted level after the change less that before it,
     * at the same regressors.  The level of counts is their rate, that of a class its share. */
    double *shift, *shift_error;
    /* The residuals' lag-1 correlation if it is enough to undermine all this, and else 0. */
    double serial_correlation;
};

/* The rates of tvseg_chance_rates, or those of a change of correlation where they are lower.
 * `correlation` may be zeroed. */
struct tvseg_rate *tvseg_evidence_rates(const struct tvseg_hypothesis *hypothesis,
                                        const struct tvseg_correlation *correlation, bool precise);

/* All but the shifts, which are select/shift.h's.  The hypothesis is about this design. */
struct tvseg_evidence tvseg_evidence_of(const struct tvseg_design *design,
                                        const struct tvseg_hypothesis *hypothesis,
                                        const struct tvseg_correlation *correlation);

/* Leaves it zeroed. */
void tvseg_evidence_free(struct tvseg_evidence *evidence);

#endif
