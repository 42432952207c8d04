/* The states that a model is to learn, and the visits to them: from a table, or from a column. */
#ifndef TVSEG_MARKOV_LABELS_H
#define TVSEG_MARKOV_LABELS_H

#include "markov/training.h"
#include "table/segments.h"

/* Both give a model that has its schema its states, with their numbers and any names, and append
 * their visits.  `series` has a visit with no rows for each of the table's tracks, or each of the
 * frame's series. */
bool tvseg_labels_of_table(const struct tvseg_segments *segments, const struct tvseg_visit *series,
                           struct tvseg_markov *model, struct tvseg_visits *visits,
                           struct tvseg_error *error);

/* The column was loaded as classes.  Those are the names, and they are numbered as they appear,
 * unless all are whole numbers from 1 up. */
bool tvseg_labels_of_column(const struct tvseg_frame *frame, size_t column,
                            const struct tvseg_visit *series, struct tvseg_markov *model,
                            struct tvseg_visits *visits, struct tvseg_error *error);

#endif
