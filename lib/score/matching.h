/* The best one-to-one matching of states to true labels. */
#ifndef TVSEG_SCORE_MATCHING_H
#define TVSEG_SCORE_MATCHING_H

#include "score/contingency.h"

/* The most rows that cells can hold when no two share a class.  `matched`, if not NULL, gets a
 * flag for each cell. */
size_t tvseg_best_matching(const struct tvseg_contingency *table, bool *matched);

#endif
