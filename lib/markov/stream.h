/* One series, decoded as its rows come. */
#ifndef TVSEG_MARKOV_STREAM_H
#define TVSEG_MARKOV_STREAM_H

#include <stdint.h>

#include "markov/emission.h"
#include "markov/path.h"
#include "markov/trellis.h"

/* A delay that lasts until the input ends.  The answers are then those of tvseg_path_find. */
#define TVSEG_NO_HURRY SIZE_MAX

/* What the streams of one thread share.  It must outlive them. */
struct tvseg_decoder {
    const struct tvseg_markov *model;
    const struct tvseg_path_rules *rules;
    size_t delay; /* the rows that usually come between a row and its answer */
    double step;  /* the seconds between rows, if the rules need it */
    struct tvseg_emission *emission;
    struct tvseg_trellis *trellis;
};

struct tvseg_stream;

struct tvseg_stream *tvseg_stream_create(const struct tvseg_decoder *decoder);
void tvseg_stream_free(struct tvseg_stream *stream);

/* Takes a row: a value for each of the model's variables.  Returns whether it has no response. */
bool tvseg_stream_take(struct tvseg_stream *stream, const double *values);

/* Says that no more rows will come. */
void tvseg_stream_end(struct tvseg_stream *stream);

/* The rows that are not yet answered. */
size_t tvseg_stream_waiting(const struct tvseg_stream *stream);

/* Answers for the oldest of them, in the light of all so far: returns its state's index or
 * TVSEG_NONE, and fills in each state's probability. */
size_t tvseg_stream_answer(struct tvseg_stream *stream, double *probabilities);

#endif
