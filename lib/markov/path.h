/* The states of a whole series. */
#ifndef TVSEG_MARKOV_PATH_H
#define TVSEG_MARKOV_PATH_H

#include "markov/markov.h"
#include "table/timespan.h"

/* What a decoder must not invent.  Zeroed, it gives every row its likeliest state. */
struct tvseg_path_rules {
    struct tvseg_timespan min_length; /* of a visit */
    bool limits_gaps;
    struct tvseg_timespan max_gap; /* longer runs of rows with no response have no state */
    bool unknown;                  /* nor have stretches that fit none */
};

struct tvseg_path {
    double *probabilities; /* rows × states */
    size_t *states;        /* for each row: an index into the model's, or TVSEG_NONE */
};

/* Decodes a series, given in the model's units, whose rows are `step` seconds apart.  Of the paths
 * that keep the rules, it finds the one that is expected to get the most rows right. */
struct tvseg_path tvseg_path_find(const struct tvseg_markov *model,
                                  const struct tvseg_path_rules *rules, double step,
                                  const struct tvseg_history *history, size_t rows,
                                  struct tvseg_pool *pool);

/* Write the number of the state at that index, and its name if the model has names.  Both are NaN
 * for TVSEG_NONE. */
void tvseg_markov_write_state(const struct tvseg_markov *model, size_t k, struct tvseg_writer *out);
void tvseg_markov_write_name(const struct tvseg_markov *model, size_t k, struct tvseg_writer *out);

/* Looks out for a gap that could hide a whole visit.  Zeroed, it is at the start of a series. */
struct tvseg_gap_watch {
    size_t row, blanks;
};

/* Takes the series' next row.  If that makes such a gap, it notes it and returns true. */
bool tvseg_gap_watch_note(struct tvseg_gap_watch *watch, const struct tvseg_markov *model,
                          const char *series, bool blank, struct tvseg_notes *notes);

#endif
