#include "state/points.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/vector.h"

struct tvseg_points tvseg_points_create(size_t count, size_t dimensions)
{
    return (struct tvseg_points){
        .count = count,
        .dimensions = dimensions,
        .at = tvseg_alloc(count * dimensions, sizeof(double)),
        .weight = tvseg_alloc(count, sizeof(double)),
    };
}

void tvseg_points_free(struct tvseg_points *points)
{
    free(points->at);
    free(points->weight);
    *points = (struct tvseg_points){0};
}

struct tvseg_points tvseg_points_centres(const struct tvseg_points *points, const size_t *group,
                                         size_t groups)
{
    struct tvseg_points centres = tvseg_points_create(groups, points->dimensions);
    for (size_t i = 0; i < points->count; i++) {
        if (points->weight[i] == 0 || (group && group[i] >= groups))
            continue;
        /* A running mean, so that the centre of equal points is exactly there. */
        size_t own = group ? group[i] : 0;
        centres.weight[own] += points->weight[i];
        double share = points->weight[i] / centres.weight[own];
        double *centre = tvseg_point(&centres, own);
        const double *point = tvseg_point(points, i);
        for (size_t axis = 0; axis < points->dimensions; axis++)
            centre[axis] += share * (point[axis] - centre[axis]);
    }
    return centres;
}

void tvseg_points_scatter(const struct tvseg_points *points, const size_t *group, size_t groups,
                          double *variance)
{
    struct tvseg_points centres = tvseg_points_centres(points, group, groups);
    double total = 0;
    memset(variance, 0, points->dimensions * sizeof *variance);
    for (size_t i = 0; i < points->count; i++) {
        const double *point = tvseg_point(points, i);
        const double *centre = tvseg_point(&centres, group ? group[i] : 0);
        total += points->weight[i];
        for (size_t axis = 0; axis < points->dimensions; axis++)
            variance[axis] +=
                points->weight[i] * (point[axis] - centre[axis]) * (point[axis] - centre[axis]);
    }
    if (total > 0)
        tvseg_scale(points->dimensions, 1 / total, variance);
    tvseg_points_free(&centres);
}

double tvseg_points_weight(const struct tvseg_points *points)
{
    double total = 0;
    for (size_t i = 0; i < points->count; i++)
        total += points->weight[i];
    return total;
}

double tvseg_points_spread(const struct tvseg_points *points)
{
    double *variance = tvseg_alloc(points->dimensions, sizeof *variance), total = 0;
    tvseg_points_scatter(points, NULL, 1, variance);
    for (size_t axis = 0; axis < points->dimensions; axis++)
        total += variance[axis];
    free(variance);
    return sqrt(total);
}

struct tvseg_points tvseg_points_stretched(const struct tvseg_points *points, const double *factor)
{
    struct tvseg_points copy = tvseg_points_create(points->count, points->dimensions);
    for (size_t i = 0; i < points->count; i++) {
        copy.weight[i] = points->weight[i];
        for (size_t axis = 0; axis < points->dimensions; axis++)
            tvseg_point(&copy, i)[axis] = factor[axis] * tvseg_point(points, i)[axis];
    }
    return copy;
}

size_t tvseg_points_nearest(const struct tvseg_points *points, const double *place)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t i = 0; i < points->count; i++) {
        double distance = tvseg_squared_distance(points->dimensions, tvseg_point(points, i), place);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

size_t tvseg_groups_renumber(size_t *group, size_t count, size_t bound)
{
    size_t *number = tvseg_alloc(bound, sizeof *number); /* from 1; 0 until it is seen */
    size_t seen = 0;
    for (size_t i = 0; i < count; i++) {
        if (number[group[i]] == 0)
            number[group[i]] = ++seen;
        group[i] = number[group[i]] - 1;
    }
    free(number);
    return seen;
}
