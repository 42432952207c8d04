/* A union is never nearer to a third group than both its parts were.  So any two groups that are
 * each other's nearest will be joined, and all such pairs can be joined in one round. */
#include "state/average.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* A group is numbered by the first of its points.  Its distance to itself, or to a group that has
 * been absorbed, is infinite. */
struct linkage {
    size_t count;
    double *distance, *weight;
    size_t *group;
};

static void join(const struct linkage *linkage, size_t kept, size_t absorbed)
{
    size_t n = linkage->count;
    double *distance = linkage->distance, *weight = linkage->weight;
    double share = weight[absorbed] / (weight[kept] + weight[absorbed]);
    for (size_t i = 0; i < n; i++) {
        distance[kept * n + i] = distance[i * n + kept] =
            (1 - share) * distance[kept * n + i] + share * distance[absorbed * n + i];
        distance[absorbed * n + i] = distance[i * n + absorbed] = INFINITY;
        linkage->group[i] = linkage->group[i] == absorbed ? kept : linkage->group[i];
    }
    weight[kept] += weight[absorbed];
}

size_t tvseg_group_by_average(const struct tvseg_points *points, double reach, size_t *group)
{
    size_t n = points->count, *nearest = tvseg_alloc(n, sizeof *nearest);
    struct linkage linkage = {n, tvseg_alloc(n * n, sizeof(double)), tvseg_alloc(n, sizeof(double)),
                              group};
    memcpy(linkage.weight, points->weight, n * sizeof(double));
    for (size_t i = 0; i < n; i++) {
        group[i] = i;
        linkage.distance[i * n + i] = INFINITY;
        for (size_t j = 0; j < i; j++)
            linkage.distance[i * n + j] = linkage.distance[j * n + i] = tvseg_squared_distance(
                points->dimensions, tvseg_point(points, i), tvseg_point(points, j));
    }
    for (bool joined = true; joined;) {
        joined = false;
        for (size_t i = 0; i < n; i++)
            nearest[i] = group[i] == i ? gsl_stats_min_index(linkage.distance + i * n, 1, n) : i;
        for (size_t i = 0; i < n; i++) {
            size_t j = nearest[i];
            if (i < j && nearest[j] == i && linkage.distance[i * n + j] <= reach) {
                join(&linkage, i, j);
                joined = true;
            }
        }
    }
    free(linkage.distance);
    free(linkage.weight);
    free(nearest);
    return tvseg_groups_renumber(group, n, n);
}
