/* Random series from a model. */
#ifndef TVSEG_MARKOV_DRAW_H
#define TVSEG_MARKOV_DRAW_H

#include <stdint.h>

#include "markov/markov.h"
#include "table/writer.h"

/* Writes a table with a column for each of the model's variables, and the state's number as
 * `label` and any name as `name`, in constant memory.  Each seed from 0 to 2³² − 2 gives its own
 * series.
 *
 * Inputs are drawn afresh for each row, from the state's law for its regressors; the exposure is
 * the state's mean.  A lag is held within reach of what the states have seen, so that an unstable
 * state saturates rather than overflows; a note says so if that happens. */
bool tvseg_markov_draw(const struct tvseg_markov *model, size_t rows, uint32_t seed,
                       struct tvseg_writer *out, struct tvseg_notes *notes,
                       struct tvseg_error *error);

#endif
