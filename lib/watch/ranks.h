/* Sequential normal scores: where a reading ranks among those just before it, on the scale of a
 * standard normal variable.
 *
 * If the readings are independent and alike, every rank is as likely as any other, whatever their
 * distribution.  So two modes, exact zeros and wild tails all give the same scores, and a spike
 * counts no more than the largest ordinary reading. */
#ifndef TVSEG_WATCH_RANKS_H
#define TVSEG_WATCH_RANKS_H

#include <stddef.h>

/* The most earlier readings that one is ranked among.  The top rank then scores 3.2. */
enum { TVSEG_RANKED = 512 };

/* A high rank scores high in level.  A rank at either extreme scores high in spread. */
enum tvseg_aspect { TVSEG_OF_LEVEL, TVSEG_OF_SPREAD, TVSEG_ASPECTS };

/* Each score as a function of the quantile, integrated from 0 to i / (TVSEG_RANKED + 1). */
struct tvseg_rank_table {
    double integral[TVSEG_RANKED + 3][TVSEG_ASPECTS];
};

void tvseg_rank_table_fill(struct tvseg_rank_table *table);

/* Each score has a mean of 0, even among ties, and a variance of at most 1. */
void tvseg_rank_scores(const struct tvseg_rank_table *table, const double *earlier, size_t count,
                       double value, double scores[TVSEG_ASPECTS]);

#endif
