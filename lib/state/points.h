/* Weighted points in a space where distance is Euclidean. */
#ifndef TVSEG_STATE_POINTS_H
#define TVSEG_STATE_POINTS_H

#include <stddef.h>

struct tvseg_points {
    size_t count, dimensions; /* there may be no dimensions */
    double *at;               /* count × dimensions, finite */
    double *weight;           /* not negative */
};

/* All at the origin, without weight. */
struct tvseg_points tvseg_points_create(size_t count, size_t dimensions);
void tvseg_points_free(struct tvseg_points *points);

static inline double *tvseg_point(const struct tvseg_points *points, size_t index)
{
    return points->at + index * points->dimensions;
}

/* The weighted mean and total weight of each group, where point i is in group[i] < `groups`, or
 * with no `group` in the first. */
struct tvseg_points tvseg_points_centres(const struct tvseg_points *points, const size_t *group,
                                         size_t groups);

/* For each axis, the weighted variance of the points about their groups' centres, or with no
 * `group` about their common centre. */
void tvseg_points_scatter(const struct tvseg_points *points, const size_t *group, size_t groups,
                          double *variance);

double tvseg_points_weight(const struct tvseg_points *points);

/* The root mean square distance of the points from their centre. */
double tvseg_points_spread(const struct tvseg_points *points);

/* A copy with each axis multiplied by its factor. */
struct tvseg_points tvseg_points_stretched(const struct tvseg_points *points, const double *factor);

/* The index of the point nearest to `place`, the first of equals.  There must be one. */
size_t tvseg_points_nearest(const struct tvseg_points *points, const double *place);

/* Renumbers `count` groups, each below `bound`, from 0 in order of first appearance.  Returns how
 * many there are. */
size_t tvseg_groups_renumber(size_t *group, size_t count, size_t bound);

/* ‖a − b‖², in four partial sums as tvseg_dot. */
static inline double tvseg_squared_distance(size_t count, const double *a, const double *b)
{
    double lanes[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (size_t lane = 0; lane < 4; lane++)
            lanes[lane] += (a[i + lane] - b[i + lane]) * (a[i + lane] - b[i + lane]);
    double sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    for (; i < count; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

#endif
