/* Changes in how the columns move together, which no column shows by itself.  They are sought in
 * the innovations that a hypothesis leaves. */
#ifndef TVSEG_SELECT_CORRELATION_H
#define TVSEG_SELECT_CORRELATION_H

#include "noise/price.h"

/* The work grows with the square of the columns, and the rows that a change needs do too. */
enum { TVSEG_MOST_CORRELATED = 32 };

/* It refers to its own members, so it must stay where it was opened. */
struct tvseg_correlation {
    size_t columns, min_length;
    double *u;       /* rows × columns; a row that lacks any has NaN first */
    double discount; /* of every gain, for drift */
    bool found;      /* the columns are correlated somewhere */
    struct tvseg_sums sums;
};

/* False for one column, for too many, and in too few rows to estimate their correlations twice.
 * Close it either way. */
bool tvseg_correlation_open(struct tvseg_correlation *correlation,
                            const struct tvseg_hypothesis *hypothesis);
void tvseg_correlation_close(struct tvseg_correlation *correlation);

void tvseg_correlation_add_changes(struct tvseg_correlation *correlation,
                                   struct tvseg_partition *partition);

/* As tvseg_chance_rates, for a change at `row` between two others. */
struct tvseg_rate tvseg_correlation_rate(const struct tvseg_correlation *correlation, size_t start,
                                         size_t row, size_t end, bool neighboured);

#endif
