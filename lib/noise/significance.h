/* Whether a change is more than the noise around it could have made, whatever that noise's shape.
 *
 * A Gaussian likelihood mistakes two modes, exact zeros, coarse steps and bursts for changes.  So
 * each raw row of the two segments is scored by which segment's fit it lies nearer to, and a
 * column's gain counts only as far as those scores tell the segments apart. */
#ifndef TVSEG_NOISE_SIGNIFICANCE_H
#define TVSEG_NOISE_SIGNIFICANCE_H

#include "noise/price.h"

/* The detector keeps no change whose p-value is higher. */
#define TVSEG_SIGNIFICANCE 0.02

/* The rate of each change of the hypothesis, in an array that the caller frees.  Unless `precise`
 * is set, a change that is clearly significant gets only an upper bound, which is quicker. */
struct tvseg_rate *tvseg_chance_rates(const struct tvseg_hypothesis *hypothesis, bool precise);

/* Brings the rates of `before` up to date, now that the hypothesis has lost some of those changes.
 * Only the changes whose neighbours differ are tested again. */
void tvseg_chance_rates_update(const struct tvseg_hypothesis *hypothesis,
                               const struct tvseg_partition *before, struct tvseg_rate *rates);

/* The p-value of each of `count` changes in a series of this many rows.  As in Benjamini and
 * Hochberg's procedure, the more changes are significant, the less each is corrected for: it
 * answers only for its share of the rows. */
void tvseg_p_values(const struct tvseg_rate *rates, size_t count, size_t rows, double *p_values);

/* Drops the least significant change of each neighbourhood, if it is not significant.  Returns how
 * many went. */
size_t tvseg_keep_significant(const struct tvseg_rate *rates, struct tvseg_partition *partition);

#endif
