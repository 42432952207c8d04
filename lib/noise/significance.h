/* Whether a change is more than the noise around it could have made, whatever that noise's shape.
 *
 * A likelihood takes two modes, exact zeros, coarse steps and bursts for changes, since it does not
 * expect them.  So each column's gain counts only as far as the raw rows of the two segments can be
 * told apart, each by the fit that it lies nearer to. */
#ifndef TVSEG_NOISE_SIGNIFICANCE_H
#define TVSEG_NOISE_SIGNIFICANCE_H

#include "noise/price.h"

/* The detector keeps no change whose p-value is higher. */
#define TVSEG_SIGNIFICANCE 0.02

/* For each change of the hypothesis, in an array that the caller frees.  Unless `precise`, a change
 * that is plainly significant gets only a bound. */
struct tvseg_rate *tvseg_chance_rates(const struct tvseg_hypothesis *hypothesis, bool precise);

/* After some changes of `before` were dropped: their neighbours are tried again. */
void tvseg_chance_rates_update(const struct tvseg_hypothesis *hypothesis,
                               const struct tvseg_partition *before, struct tvseg_rate *rates);

/* The chance of each of `count` changes in a series of so many rows.  Changes that are significant
 * divide the rows among them, as in Benjamini and Hochberg's procedure. */
void tvseg_p_values(const struct tvseg_rate *rates, size_t count, size_t rows, double *p_values);

/* Drops the least significant change of each neighbourhood, if it is not significant.  Returns how
 * many went. */
size_t tvseg_keep_significant(const struct tvseg_rate *rates, struct tvseg_partition *partition);

#endif
