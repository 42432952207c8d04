/* From a density's modes to a given number of states. */
#ifndef TVSEG_STATE_GROUP_H
#define TVSEG_STATE_GROUP_H

#include "state/points.h"

/* All of these take points that differ and have weight, set a state for each, from 0, and return
 * how many states there are: `states`, unless the points are fewer. */

/* The paper's way: the modes at the widest bandwidth that gives that many.  Where the count skips
 * it, Ward's rule joins the modes of the nearest bandwidth that gives more. */
size_t tvseg_group_by_bandwidth(const struct tvseg_points *points, size_t states, size_t *state);

/* The modes at a small bandwidth, joined by Ward's rule, and then refined by k-means. */
size_t tvseg_group_by_ward(const struct tvseg_points *points, size_t states, size_t *state);

/* The same, with each axis measured by how much it varies within the states, which is taken as no
 * less than `least_variance`.  Of several starts, the one with the least Σ weight × log variance
 * wins.  Sets `stretch` to the factors that make the axes so. */
size_t tvseg_group_by_learned_metric(const struct tvseg_points *points,
                                     const double *least_variance, const double *weights,
                                     size_t states, size_t *state, double *stretch);

/* k-means (Lloyd's algorithm): moves each point to the state whose centre is nearest, again and
 * again, but not if that would empty a state. */
void tvseg_lloyd(const struct tvseg_points *points, size_t states, size_t most_rounds,
                 size_t *state);

#endif
