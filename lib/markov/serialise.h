/* The model file, which tvseg-model(5) describes. */
#ifndef TVSEG_MARKOV_SERIALISE_H
#define TVSEG_MARKOV_SERIALISE_H

#include "markov/markov.h"
#include "table/writer.h"

/* Reading what this writes gives the same model, to the bit. */
void tvseg_markov_write(const struct tvseg_markov *model, struct tvseg_writer *out);

/* Reads a file, or stdin for "-", and checks that it is whole, unchanged and a valid model.  Free
 * the model whether or not this succeeds. */
bool tvseg_markov_read(const char *path, struct tvseg_markov *model, struct tvseg_error *error);

#endif
