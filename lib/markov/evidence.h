/* All that is known about a row's state, before the chain has its say. */
#ifndef TVSEG_MARKOV_EVIDENCE_H
#define TVSEG_MARKOV_EVIDENCE_H

#include "markov/emission.h"
#include "markov/window.h"

/* A row fits some state, or none, or has no response to tell by. */
enum tvseg_row_fit { TVSEG_ROW_USUAL, TVSEG_ROW_STRANGE, TVSEG_ROW_BLANK };

/* Fills in a row's evidence from the row itself, at the model's weight for rows. */
enum tvseg_row_fit tvseg_evidence_of_row(const struct tvseg_markov *model,
                                         struct tvseg_emission *emission,
                                         const struct tvseg_history *history, size_t row,
                                         double *evidence);

/* Then multiplies in that of its windows, within the first `rows` rows, and brings `fit` up to
 * date. */
enum tvseg_row_fit tvseg_evidence_of_windows(const struct tvseg_markov *model,
                                             struct tvseg_window_scorer *scorer,
                                             const struct tvseg_history *history, size_t row,
                                             size_t rows, enum tvseg_row_fit fit, double *evidence);

/* Whether a stretch fits no state is a two-state Viterbi problem.  A row's `lead` is the log odds
 * of the best account so far that calls it unknown against the best that doesn't.  This gives it
 * from that of the row before, which is −∞ at the start. */
double tvseg_unknown_lead(const struct tvseg_markov *model, double before, enum tvseg_row_fit fit);

/* Whether no later row can change the verdict.  A row is unknown if the first lead from it on that
 * is settled, or else the last of all, is positive. */
bool tvseg_unknown_is_settled(double lead);

#endif
