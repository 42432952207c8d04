/* Each group remembers its cheapest partner.  A union is never cheaper to join than the cheaper of
 * its parts, so after a join only those who had chosen one of the parts need to look again. */
#include "state/ward.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

struct forest {
    struct tvseg_points centres; /* a group that has been absorbed has no weight */
    size_t *partner;
    double *cost;
};

double tvseg_ward_cost(const struct tvseg_points *centres, size_t a, size_t b)
{
    double weight_a = centres->weight[a], weight_b = centres->weight[b];
    return weight_a * weight_b / (weight_a + weight_b) *
           tvseg_squared_distance(centres->dimensions, tvseg_point(centres, a),
                                  tvseg_point(centres, b));
}

static void find_partner(const struct forest *forest, size_t group)
{
    forest->cost[group] = INFINITY;
    for (size_t other = 0; other < forest->centres.count; other++) {
        if (other == group || forest->centres.weight[other] == 0)
            continue;
        double cost = tvseg_ward_cost(&forest->centres, group, other);
        if (cost < forest->cost[group]) {
            forest->cost[group] = cost;
            forest->partner[group] = other;
        }
    }
}

static struct tvseg_join cheapest_join(const struct forest *forest)
{
    size_t best = 0;
    for (size_t group = 1; group < forest->centres.count; group++) {
        if (forest->cost[group] < forest->cost[best])
            best = group;
    }
    size_t partner = forest->partner[best];
    return best < partner ? (struct tvseg_join){best, partner, forest->cost[best]}
                          : (struct tvseg_join){partner, best, forest->cost[best]};
}

static void apply_join(const struct forest *forest, struct tvseg_join join)
{
    const struct tvseg_points *centres = &forest->centres;
    double *kept = tvseg_point(centres, join.kept);
    const double *absorbed = tvseg_point(centres, join.absorbed);
    centres->weight[join.kept] += centres->weight[join.absorbed];
    double share = centres->weight[join.absorbed] / centres->weight[join.kept];
    for (size_t axis = 0; axis < centres->dimensions; axis++)
        kept[axis] += share * (absorbed[axis] - kept[axis]);
    centres->weight[join.absorbed] = 0;
    forest->cost[join.absorbed] = INFINITY;

    for (size_t group = 0; group < centres->count; group++) {
        size_t partner = forest->partner[group];
        if (centres->weight[group] > 0 &&
            (group == join.kept || partner == join.kept || partner == join.absorbed))
            find_partner(forest, group);
    }
}

struct tvseg_join *tvseg_ward_joins(const struct tvseg_points *points)
{
    size_t count = points->count;
    struct forest forest = {
        .centres = tvseg_points_create(count, points->dimensions),
        .partner = tvseg_alloc(count, sizeof(size_t)),
        .cost = tvseg_alloc(count, sizeof(double)),
    };
    memcpy(forest.centres.at, points->at, count * points->dimensions * sizeof(double));
    memcpy(forest.centres.weight, points->weight, count * sizeof(double));
    for (size_t group = 0; group < count; group++)
        find_partner(&forest, group);

    struct tvseg_join *joins = tvseg_alloc(count - 1, sizeof *joins);
    for (size_t i = 0; i + 1 < count; i++) {
        joins[i] = cheapest_join(&forest);
        apply_join(&forest, joins[i]);
    }
    tvseg_points_free(&forest.centres);
    free(forest.partner);
    free(forest.cost);
    return joins;
}

void tvseg_ward_cut(const struct tvseg_join *joins, size_t count, size_t groups,
                    size_t *group_of_point)
{
    for (size_t i = 0; i < count; i++)
        group_of_point[i] = i;
    for (size_t i = count - groups; i-- > 0;)
        group_of_point[joins[i].absorbed] = group_of_point[joins[i].kept];
    tvseg_groups_renumber(group_of_point, count, count);
}
