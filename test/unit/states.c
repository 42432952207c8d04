/* The steps from points to states, each against a plain way to the same answer. */
#include <math.h>
#include <stdlib.h>

#include "state/cells.h"
#include "state/group.h"
#include "state/modes.h"
#include "state/ward.h"
#include "support/check.h"
#include "support/random.h"

enum { FEW = 40, MANY = 3000, GRID = 20000 };

/* Point i is in blob i % blobs, which lies `gap` out along an axis of its own. */
static struct tvseg_points blobs_of(size_t count, size_t dimensions, size_t blobs, double gap)
{
    struct tvseg_points points = tvseg_points_create(count, dimensions);
    for (size_t i = 0; i < count; i++) {
        points.weight[i] = 1 + (double)random_below(20);
        for (size_t axis = 0; axis < dimensions; axis++)
            tvseg_point(&points, i)[axis] = random_normal() + (axis == i % blobs ? gap : 0);
    }
    return points;
}

static bool are_the_blobs(size_t *group, size_t count, size_t blobs)
{
    tvseg_groups_renumber(group, count, count);
    size_t right = 0;
    for (size_t i = 0; i < count; i++)
        right += group[i] == i % blobs;
    return right == count;
}

static double density_at(const struct tvseg_points *points, double bandwidth, double x)
{
    double density = 0;
    for (size_t i = 0; i < points->count; i++)
        density += points->weight[i] * exp(-pow((x - points->at[i]) / bandwidth, 2) / 2);
    return density;
}

/* On a line, two points share a mode unless a valley lies between them. */
static void modes_are_parted_by_the_density_s_valleys(void)
{
    for (int halvings = 0; halvings < 4; halvings++) {
        double bandwidth = ldexp(0.4, -halvings), step = 10.0 / GRID;
        struct tvseg_points points = blobs_of(FEW, 1, 1, 0);
        size_t mode[FEW], basin[FEW] = {0};
        size_t modes = tvseg_modes_climb(&points, bandwidth, TVSEG_CLIMB_FULLY, mode);
        double before = 0, here = 0;
        for (size_t node = 0; node < GRID; node++) {
            double x = -5 + step * (double)node, next = density_at(&points, bandwidth, x + step);
            for (size_t i = 0; here < before && here <= next && i < FEW; i++)
                basin[i] += points.at[i] > x;
            before = here;
            here = next;
        }
        CHECK(modes == tvseg_groups_renumber(basin, FEW, FEW));
        for (size_t i = 0; i < FEW; i++)
            CHECK(mode[i] == basin[i]);
        tvseg_points_free(&points);
    }
}

static double sum_of_squares(const struct tvseg_points *points, const size_t *group)
{
    double variance[2];
    tvseg_points_scatter(points, group, points->count, variance);
    return (variance[0] + variance[1]) * tvseg_points_weight(points);
}

static double best_join(const struct tvseg_points *points, const size_t *group, size_t groups)
{
    double least = INFINITY;
    for (size_t b = 1; b < groups; b++) {
        for (size_t a = 0; a < b; a++) {
            size_t joined[FEW];
            for (size_t i = 0; i < FEW; i++)
                joined[i] = group[i] == b ? a : group[i];
            least = fmin(least, sum_of_squares(points, joined));
        }
    }
    return least;
}

static void each_of_ward_s_joins_is_the_cheapest(void)
{
    struct tvseg_points points = blobs_of(FEW, 2, 2, 1);
    struct tvseg_join *joins = tvseg_ward_joins(&points);
    for (size_t groups = FEW; groups > 1; groups--) {
        size_t before[FEW], after[FEW];
        tvseg_ward_cut(joins, FEW, groups, before);
        tvseg_ward_cut(joins, FEW, groups - 1, after);
        double squares = sum_of_squares(&points, after);
        CHECK_NEAR(squares, best_join(&points, before, groups), 1e-9);
        CHECK_NEAR(squares - sum_of_squares(&points, before), joins[FEW - groups].cost, 1e-9);
    }
    free(joins);
    tvseg_points_free(&points);
}

static void equal_points_share_a_cell(void)
{
    struct tvseg_points points = blobs_of(MANY, 1, 1, 0);
    for (size_t i = 0; i < MANY; i++)
        points.at[i] = 0.1 * (double)(i % 7);
    struct tvseg_cells cells = tvseg_cells_cut(&points, 100);
    CHECK(cells.centres.count == 7);
    CHECK(cells.hidden[0] == 0);
    CHECK(are_the_blobs(cells.of_point, MANY, 7));
    tvseg_cells_free(&cells);
    tvseg_points_free(&points);
}

static void a_light_far_point_gets_a_cell(void)
{
    struct tvseg_points points = blobs_of(MANY, 3, 1, 0);
    points.weight[0] = 1;
    tvseg_point(&points, 0)[2] = 100;
    struct tvseg_cells cells = tvseg_cells_cut(&points, 64);
    CHECK(cells.centres.count == 64);
    CHECK(cells.centres.weight[cells.of_point[0]] == 1);
    tvseg_cells_free(&cells);
    tvseg_points_free(&points);
}

static void both_ways_reach_the_blobs_and_any_other_count(void)
{
    struct tvseg_points points = blobs_of(FEW, 24, 5, 15);
    size_t state[FEW];
    CHECK(tvseg_group_by_bandwidth(&points, 5, state) == 5 && are_the_blobs(state, FEW, 5));
    CHECK(tvseg_group_by_ward(&points, 5, state) == 5 && are_the_blobs(state, FEW, 5));
    for (size_t states = 1; states <= FEW; states += 3) {
        tvseg_group_by_bandwidth(&points, states, state);
        CHECK(tvseg_groups_renumber(state, FEW, FEW) == states);
        tvseg_group_by_ward(&points, states, state);
        CHECK(tvseg_groups_renumber(state, FEW, FEW) == states);
    }
    tvseg_points_free(&points);
}

/* Two sharp states on one axis, beside an axis that is ten times as wide and says nothing. */
static void learning_sees_past_a_wide_axis(void)
{
    struct tvseg_points points = blobs_of(FEW, 2, 1, 0);
    for (size_t i = 0; i < FEW; i++)
        tvseg_point(&points, i)[1] = 0.2 * (double)(i % 2) + 0.002 * random_normal();
    size_t state[FEW];
    double stretch[2];
    tvseg_group_by_learned_metric(&points, (double[]){1e-6, 1e-6}, (double[]){1, 1}, 2, state,
                                  stretch);
    CHECK(are_the_blobs(state, FEW, 2));
    CHECK(stretch[1] > 100 * stretch[0]);
    tvseg_points_free(&points);
}

int main(void)
{
    RUN(modes_are_parted_by_the_density_s_valleys);
    RUN(each_of_ward_s_joins_is_the_cheapest);
    RUN(equal_points_share_a_cell);
    RUN(a_light_far_point_gets_a_cell);
    RUN(both_ways_reach_the_blobs_and_any_other_count);
    RUN(learning_sees_past_a_wide_axis);
    return check_done();
}
