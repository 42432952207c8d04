/* A two-sample test that holds for noise of any shape. */
#ifndef TVSEG_NOISE_LOGISTIC_H
#define TVSEG_NOISE_LOGISTIC_H

#include <stddef.h>

/* The log-likelihood that a logistic regression on the scores gains in telling the first `before`
 * of them from the rest, which should be the higher.  Under shuffling it is half a χ² on one degree
 * of freedom, or less.  If the scores are the log-likelihood ratios of a model that is right, it is
 * near that model's own gain; but no row adds more than the log of its side's rarity.  Where the
 * shorter side is the more scattered, shuffling flatters it, so the gain is at most Welch's.  It is
 * at most `enough` too.  The scores are written on. */
double tvseg_logistic_gain(double *scores, size_t before, size_t count, double enough);

#endif
