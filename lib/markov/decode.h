/* Decoding into a segment table. */
#ifndef TVSEG_MARKOV_DECODE_H
#define TVSEG_MARKOV_DECODE_H

#include "markov/path.h"
#include "table/reader.h"

/* Gives each row a state, in the light of its whole series, and writes the runs as a
 * segment table.  That has the columns from which tvseg-model would lay out the same model,
 * and with `likelihood` the mean log-likelihood of each segment's rows. */
bool tvseg_markov_decode(const struct tvseg_markov *model, const struct tvseg_path_rules *rules,
                         bool likelihood, struct tvseg_reader *reader, struct tvseg_writer *out,
                         struct tvseg_notes *notes, struct tvseg_error *error);

#endif
