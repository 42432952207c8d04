/* Two groups are distinct states if they pass three tests.
 *
 *   Evidence.  Telling them apart gains more likelihood than the visits to the rarer one cost.
 *              This undoes what a small λ cuts out of noise.
 *   A valley.  Along the line between their centres, they are further apart than the two halves
 *              of one cloud would be.
 *   Size.      They differ by a fair share of what all segments do, or by enough to show in a row.
 *              Real visits to one state differ surely, but little.                              */
#include "state/count.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* A visit costs so many times log T: it has two ends to place. */
static const double VISIT_PRICE = 1.5;

/* Rows are taken to have the tails of Student's t with so many degrees of freedom, so that a lone
 * outlier gains little. */
static const double TAILS = 4;

/* In sds of the groups.  The halves of a uniform cloud on a line are 3.5 apart.  In many dimensions
 * a cloud is Gaussian along most lines, and its halves are 2.7 apart. */
static const double VALLEY_ON_LINE = 4, VALLEY_IN_SPACE = 3;

/* The least distance between states, for each dimension in which the segments differ: a share of
 * their spread, but no more than it takes to tell single rows apart.  In many dimensions nearly
 * all segments are √2 spreads apart, and half of that counts as near. */
static const double SIZE_SHARE = 0.3;
static const double PLAIN_SIZE = 2.5;
static const double MOST_SIZE_SHARE = 0.7;

struct tally {
    const struct tvseg_features *features;
    const struct tvseg_cells *cells;
    const bool *opens_series;
    size_t *group; /* of each cell */
    size_t groups;
    double visit_price, least_valley, least_size;
};

/* In how many dimensions the points differ, in effect: (Σ variance)² / Σ variance². */
static double dimensions_of(const struct tvseg_points *points)
{
    double *variance = tvseg_alloc(points->dimensions, sizeof *variance);
    tvseg_points_scatter(points, NULL, 1, variance);
    double total = 0, squares = 0;
    for (size_t axis = 0; axis < points->dimensions; axis++) {
        total += variance[axis];
        squares += variance[axis] * variance[axis];
    }
    free(variance);
    return total * total / squares;
}

/* What one pass over the points tells of the groups. */
struct census {
    struct tvseg_points centres;
    double *visits;
    double *scatter; /* [a][b]: Σ weight × ((x − c_a)·(c_b − c_a))² over the points of a */
};

static void count_visits(const struct tally *tally, double *visits)
{
    const size_t *cell = tally->cells->of_point;
    for (size_t i = 0; i < tally->features->points.count; i++) {
        size_t group = tally->group[cell[i]];
        visits[group] += tally->opens_series[i] || tally->group[cell[i - 1]] != group;
    }
}

static struct census take_census(const struct tally *tally)
{
    const struct tvseg_points *cells = &tally->cells->centres;
    size_t groups = tally->groups;
    struct census census = {
        .centres = tvseg_points_centres(cells, tally->group, groups),
        .visits = tvseg_alloc(groups, sizeof(double)),
        .scatter = tvseg_alloc(groups * groups, sizeof(double)),
    };
    count_visits(tally, census.visits);
    for (size_t i = 0; i < cells->count; i++) {
        size_t a = tally->group[i];
        const double *cell = tvseg_point(cells, i), *own = tvseg_point(&census.centres, a);
        for (size_t b = 0; b < groups; b++) {
            const double *other = tvseg_point(&census.centres, b);
            double along = 0, hidden = 0;
            for (size_t axis = 0; axis < cells->dimensions; axis++) {
                double gap = other[axis] - own[axis];
                along += (cell[axis] - own[axis]) * gap;
                hidden += tally->cells->hidden[axis] * gap * gap;
            }
            census.scatter[a * groups + b] += cells->weight[i] * (along * along + hidden);
        }
    }
    return census;
}

/* The least of the three tests' ratios to their bounds: above 1, the groups are distinct. */
static double distinction(const struct tally *tally, const struct census *census, size_t a,
                          size_t b)
{
    const struct tvseg_points *centres = &census->centres;
    double squared = 0, informative = 0, axes = 0;
    for (size_t axis = 0; axis < centres->dimensions; axis++) {
        double gap = tvseg_point(centres, a)[axis] - tvseg_point(centres, b)[axis];
        squared += gap * gap;
        informative += tally->features->weights[axis] *
                       log1p(gap * gap / tally->features->noise[axis] / TAILS);
        axes += tally->features->weights[axis];
    }
    double rows_a = centres->weight[a], rows_b = centres->weight[b], rows = rows_a + rows_b;
    double gain = rows_a * rows_b / rows * (TAILS + 1) / 2 * informative;
    double price = fmin(census->visits[a], census->visits[b]) * tally->visit_price + axes;

    double scatter =
        census->scatter[a * tally->groups + b] + census->scatter[b * tally->groups + a];
    double valley = scatter > 0 ? squared / sqrt(scatter / rows) : INFINITY;
    return fmin(fmin(sqrt(gain / price), valley / tally->least_valley),
                sqrt(squared) / tally->least_size);
}

/* Joins the least distinct groups, unless all are distinct. */
static bool join_closest(struct tally *tally)
{
    struct census census = take_census(tally);
    size_t kept = 0, absorbed = 0;
    double least = 1;
    for (size_t b = 1; b < tally->groups; b++) {
        for (size_t a = 0; a < b; a++) {
            double found = distinction(tally, &census, a, b);
            if (found < least) {
                least = found;
                kept = a;
                absorbed = b;
            }
        }
    }
    tvseg_points_free(&census.centres);
    free(census.visits);
    free(census.scatter);
    if (absorbed == 0)
        return false;
    size_t count = tally->cells->centres.count;
    for (size_t i = 0; i < count; i++)
        tally->group[i] = tally->group[i] == absorbed ? kept : tally->group[i];
    tally->groups = tvseg_groups_renumber(tally->group, count, tally->groups);
    return true;
}

size_t tvseg_count_states(const struct tvseg_features *features, const struct tvseg_cells *cells,
                          const bool *opens_series, size_t groups, size_t *group_of_cell)
{
    double dimensions = dimensions_of(&features->points);
    double spread = tvseg_points_spread(&features->points);
    struct tally tally = {
        .features = features,
        .cells = cells,
        .opens_series = opens_series,
        .group = group_of_cell,
        .groups = groups,
        .visit_price = VISIT_PRICE * log(tvseg_points_weight(&features->points)),
        .least_valley = VALLEY_IN_SPACE + (VALLEY_ON_LINE - VALLEY_IN_SPACE) / dimensions,
        .least_size = fmin(sqrt(dimensions) * fmin(SIZE_SHARE * spread, PLAIN_SIZE),
                           MOST_SIZE_SHARE * spread),
    };
    while (tally.groups > 1 && join_closest(&tally))
        continue;
    return tally.groups;
}
