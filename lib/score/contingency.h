/* How many rows each state shares with each true label, and the indices that follow from that. */
#ifndef TVSEG_SCORE_CONTINGENCY_H
#define TVSEG_SCORE_CONTINGENCY_H

#include "score/runs.h"

enum tvseg_side { TVSEG_TRUE, TVSEG_FOUND, TVSEG_SIDES };

struct tvseg_shared_rows {
    size_t label[TVSEG_SIDES]; /* as in the runs */
    size_t index[TVSEG_SIDES]; /* the same, renumbered from 0 without holes */
    size_t rows;
};

/* Only cells that hold rows are kept.  Zeroed, it is empty. */
struct tvseg_contingency {
    struct tvseg_shared_rows *cells; /* once closed: in order of true, then of found label */
    size_t count, capacity;
    size_t classes[TVSEG_SIDES];
    size_t *sizes[TVSEG_SIDES]; /* the rows of each class, by index */
    size_t rows;
};

/* Adds the rows of a series that have a true label. */
void tvseg_contingency_add(struct tvseg_contingency *table, const struct tvseg_runs *truth,
                           const struct tvseg_runs *found);

/* Call it once, after the last series and before anything below. */
void tvseg_contingency_close(struct tvseg_contingency *table);
void tvseg_contingency_free(struct tvseg_contingency *table);

/* All three are 1 when the two sides group the rows alike. */
double tvseg_rand_index(const struct tvseg_contingency *table);
double tvseg_adjusted_rand_index(const struct tvseg_contingency *table);
double tvseg_adjusted_mutual_information(const struct tvseg_contingency *table);

#endif
