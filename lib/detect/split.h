/* The best single cut of a run of rows, found by scanning a few cuts at a time: at a wide stride
 * where the likelihood is flat, and then at finer ones down to the row.  No cut leaves a side
 * shorter than the least length. */
#ifndef TVSEG_DETECT_SPLIT_H
#define TVSEG_DETECT_SPLIT_H

#include "detect/hypothesis.h"

/* For one thread. */
struct tvseg_splitter {
    const struct tvseg_hypothesis *hypothesis;
    struct tvseg_run *scratch;
};

struct tvseg_splitter tvseg_splitter_create(const struct tvseg_hypothesis *hypothesis);
void tvseg_splitter_free(struct tvseg_splitter *splitter);

/* Rows start … row − 1 and row … end − 1, and the cost of both. */
struct tvseg_split {
    size_t start, row, end;
    double cost;
};

/* Of rows start … end − 1 as one segment. */
double tvseg_unsplit_cost(const struct tvseg_splitter *splitter, size_t start, size_t end);

/* The best cut that can be reached from `guess`. */
struct tvseg_split tvseg_split_from(const struct tvseg_splitter *splitter, size_t start,
                                    size_t guess, size_t end);

/* The best of a few cuts across the run, refined only if it costs less than `worth_refining`. */
struct tvseg_split tvseg_split_across(const struct tvseg_splitter *splitter, size_t start,
                                      size_t end, double worth_refining);

/* The median of the cuts near `guess`, each weighted by its likelihood.  Where a change is faint,
 * that is nearer the truth than the likeliest cut is; where it is sharp, they are one. */
size_t tvseg_split_median(const struct tvseg_splitter *splitter, size_t start, size_t guess,
                          size_t end);

#endif
