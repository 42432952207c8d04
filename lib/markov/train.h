/* A model from data whose states are known, for all of its rows or for some. */
#ifndef TVSEG_MARKOV_TRAIN_H
#define TVSEG_MARKOV_TRAIN_H

#include "markov/markov.h"
#include "markov/plan.h"

/* The states are in `segments`, or if that is NULL in the request's column of labels.  Free the
 * model whether or not this succeeds. */
bool tvseg_markov_train(const struct tvseg_plan_request *request,
                        const struct tvseg_segments *segments, struct tvseg_reader *reader,
                        struct tvseg_markov *model, struct tvseg_notes *notes,
                        struct tvseg_error *error);

#endif
