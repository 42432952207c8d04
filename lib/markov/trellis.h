/* The model's states unfolded into their routes' phases: a plain Markov chain, on which the
 * forward-backward algorithm runs.  A row takes time for each phase and for each transition that
 * was seen, since those that were not all have one chance. */
#ifndef TVSEG_MARKOV_TRELLIS_H
#define TVSEG_MARKOV_TRELLIS_H

#include "markov/markov.h"

/* It holds scratch, so it serves one thread.  The model must outlive it. */
struct tvseg_trellis;

struct tvseg_trellis *tvseg_trellis_create(const struct tvseg_markov *model);
void tvseg_trellis_free(struct tvseg_trellis *trellis);

/* A belief is the probability of each phase, given the rows so far.  This is the one before a
 * series begins, at any point of any visit.  The caller frees it. */
double *tvseg_trellis_prior(const struct tvseg_trellis *trellis);

/* Moves `belief` on by the first of `rows` rows of evidence, and gives the probability of each
 * state in that row, in the light of them all. */
void tvseg_trellis_step(struct tvseg_trellis *trellis, double *belief, const double *evidence,
                        size_t rows, double *probabilities);

/* Replaces the first K numbers of the evidence of each of the rows that follow `belief` by the
 * probabilities of its states, in the light of them all.  `belief` is used up. */
void tvseg_trellis_smooth(struct tvseg_trellis *trellis, double *belief, double *evidence,
                          size_t rows);

/* The same for a whole series, whose probabilities it leaves as a rows × K matrix. */
void tvseg_trellis_smooth_series(const struct tvseg_markov *model, double *evidence, size_t rows);

#endif
