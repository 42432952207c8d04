/* Ward's rule: join, again and again, the two groups whose union adds least to the weighted sum of
 * squares about the groups' centres. */
#ifndef TVSEG_STATE_WARD_H
#define TVSEG_STATE_WARD_H

#include "state/points.h"

/* A group is numbered by the first of its points. */
struct tvseg_join {
    size_t kept, absorbed; /* kept < absorbed */
    double cost;           /* what it adds to the sum of squares */
};

/* What joining two of the centres adds: w_a w_b / (w_a + w_b) × ‖c_a − c_b‖². */
double tvseg_ward_cost(const struct tvseg_points *centres, size_t a, size_t b);

/* The count − 1 joins, cheapest first, of at least one point with positive weights.  The caller
 * frees them. */
struct tvseg_join *tvseg_ward_joins(const struct tvseg_points *points);

/* Numbers the groups of `count` points once the joins have left `groups` of them. */
void tvseg_ward_cut(const struct tvseg_join *joins, size_t count, size_t groups,
                    size_t *group_of_point);

#endif
