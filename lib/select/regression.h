/* A family's regression, as a signal.
 *
 * Real responses are fitted by least squares, each with its own noise.  Counts and classes keep
 * their likelihood, divided by their dispersion.  Neither cost models serial correlation, so each
 * is divided by the factor by which that inflates the variance of a long sum. */
#ifndef TVSEG_SELECT_REGRESSION_H
#define TVSEG_SELECT_REGRESSION_H

#include "model/family.h"
#include "noise/hypothesis.h"

/* The signal refers to the design's arrays. */
void tvseg_regression_open(struct tvseg_signal *signal, const struct tvseg_family *family,
                           const struct tvseg_design *design, size_t min_length, bool keeps_spikes);

/* Replaces the partition, for a signal whose cost has no statistics. */
void tvseg_regression_search(struct tvseg_hypothesis *hypothesis);

#endif
