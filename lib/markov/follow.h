/* Decoding that passes the input's rows through, with `state` and `prob_K` added. */
#ifndef TVSEG_MARKOV_FOLLOW_H
#define TVSEG_MARKOV_FOLLOW_H

#include "markov/stream.h"
#include "table/reader.h"

/* Writes each row once `delay` more rows of its series have come, in the light of all so far.
 * Rows keep their order, so one whose series falls silent goes out early rather than hold up the
 * others.  Memory grows with the delay and the number of series, and not with the rows,
 * unless the delay is TVSEG_NO_HURRY. */
bool tvseg_markov_follow(const struct tvseg_markov *model, const struct tvseg_path_rules *rules,
                         struct tvseg_reader *reader, size_t delay, struct tvseg_writer *out,
                         struct tvseg_notes *notes, struct tvseg_error *error);

#endif
