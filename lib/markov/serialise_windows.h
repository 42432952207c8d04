/* The last part of a model file: the weights of the evidence, and the windows. */
#ifndef TVSEG_MARKOV_SERIALISE_WINDOWS_H
#define TVSEG_MARKOV_SERIALISE_WINDOWS_H

#include "markov/markov.h"
#include "markov/model_file.h"

/* Writes or reads them, for a model that has its states. */
void tvseg_markov_pass_windows(struct tvseg_model_file *file, struct tvseg_markov *model);

#endif
