/* A model from a segment table with states, and the data that it was fitted to. */
#ifndef TVSEG_MARKOV_TRAIN_H
#define TVSEG_MARKOV_TRAIN_H

#include "markov/markov.h"
#include "markov/plan.h"

/* Free the model whether or not this succeeds. */
bool tvseg_markov_train(const struct tvseg_plan_request *request,
                        const struct tvseg_segments *segments, struct tvseg_reader *reader,
                        struct tvseg_markov *model, struct tvseg_notes *notes,
                        struct tvseg_error *error);

#endif
