/* The best single cut of a run of rows, found by scanning a few cuts at a time: at a wide stride
 * where the loss is flat, and then at finer ones down to the row.  No cut leaves a side shorter
 * than the least length. */
#ifndef TVSEG_SEARCH_SPLIT_H
#define TVSEG_SEARCH_SPLIT_H

#include "search/cost.h"
#include "search/goal.h"

/* For one thread. */
struct tvseg_splitter {
    const struct tvseg_sums *sums;
    size_t min_length;
    double margin; /* after this rise in loss, a better cut farther out is unlikely */
    double *sides, *scratch;
};

struct tvseg_splitter tvseg_splitter_create(const struct tvseg_sums *sums,
                                            const struct tvseg_goal *goal);
void tvseg_splitter_free(struct tvseg_splitter *splitter);

/* Rows start … row − 1 and row … end − 1, and the loss of both. */
struct tvseg_split {
    size_t start, row, end;
    double loss;
};

/* The best cut that can be reached from `guess`. */
struct tvseg_split tvseg_split_from(const struct tvseg_splitter *splitter, size_t start,
                                    size_t guess, size_t end);

/* The best of a few cuts across the run, refined only if it loses less than `worth_refining`. */
struct tvseg_split tvseg_split_across(const struct tvseg_splitter *splitter, size_t start,
                                      size_t end, double worth_refining);

/* Where the cut may be, if each row around `guess` has the weight e^−loss. */
struct tvseg_location {
    size_t median;
    size_t low, high; /* both included: all but the least likely 5 % of the weight */
};

struct tvseg_location tvseg_split_locate(const struct tvseg_splitter *splitter, size_t start,
                                         size_t guess, size_t end);

#endif
