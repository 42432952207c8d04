/* Average linkage: join, again and again, the two groups whose points are nearest in the mean of
 * their squared distances.  Unlike Ward's rule it takes no account of how large a group is. */
#ifndef TVSEG_STATE_AVERAGE_H
#define TVSEG_STATE_AVERAGE_H

#include "state/points.h"

/* Joins groups of points with positive weights while that mean is at most `reach`.  Sets a group
 * for each point, from 0, and returns how many there are. */
size_t tvseg_group_by_average(const struct tvseg_points *points, double reach, size_t *group);

#endif
