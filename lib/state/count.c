/* Two groups are distinct states if they pass three tests.
 *
 *   Evidence.  Telling them apart gains more likelihood than the visits to the rarer one cost.
 *              This undoes what a small λ cuts out of noise.
 *   A valley.  Along the line between their centres, they are further apart than the two halves
 *              of one cloud would be.
 *   Size.      Joining them would add much to the scatter about the states' centres.  Real visits
 *              to one state differ surely, but little, and a few odd rows are no state.
 *
 * From groups that are finer than the states, the least distinct two are joined until all pass. */
#include "state/count.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/vector.h"
#include "state/group.h"
#include "state/ward.h"

/* A visit costs so many times log T: it has two ends to place. */
static const double VISIT_PRICE = 1.5;

/* The price of v visits grows as v to this power.  A few can be the extremes of the noise, and can
 * lie apart by chance; many cannot, and their valley shows whether they are a state. */
static const double VISITS_POWER = 0.7;

/* Rows are taken to have the tails of Student's t with so many degrees of freedom, so that a lone
 * outlier gains little. */
static const double TAILS = 4;

/* In sds of the groups.  The halves of a uniform cloud on a line are 3.5 apart.  In many dimensions
 * a cloud is Gaussian along most lines, and its halves are 2.7 apart. */
static const double VALLEY_ON_LINE = 4, VALLEY_IN_SPACE = 2.8;

/* A join adds much if it adds this share of the scatter of all segments.  Many states on a line, or
 * one that is far off, make that too much to ask.  So it is also enough to add so many times the
 * scatter within the groups; or so much of one row's noise, for each dimension, as two equal halves
 * do that are one unit apart. */
static const double SHARE_OF_ALL = 0.016;
static const double TIMES_WITHIN = 3;
static const double PLAIN_SCATTER = 0.25;

/* The bounds are matters of judgement to within this factor. */
static const double DOUBT = 1.2;

/* One join moves few borders, and the next gives them another turn. */
enum { SETTLING_ROUNDS = 5 };

struct tally {
    const struct tvseg_features *features;
    const struct tvseg_cells *cells;
    const bool *opens_series;
    size_t *group; /* of each cell */
    size_t groups;
    struct tvseg_points information; /* of each cell: the mean of its points' */
    double rows, least_valley, least_scatter;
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
    struct tvseg_points centres, information;
    double *visits;
    double within;   /* the sum of squares about the centres; infinite if no group has two cells */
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

/* Each centre has used up one of the points. */
static double scatter_within(const struct tally *tally)
{
    const struct tvseg_points *cells = &tally->cells->centres;
    if (cells->count <= tally->groups)
        return INFINITY;
    double *variance = tvseg_alloc(cells->dimensions, sizeof *variance);
    tvseg_points_scatter(cells, tally->group, tally->groups, variance);
    double total =
        tvseg_sum(cells->dimensions, variance) + tvseg_sum(cells->dimensions, tally->cells->hidden);
    free(variance);
    return tally->rows * total * (double)cells->count / (double)(cells->count - tally->groups);
}

static struct census take_census(const struct tally *tally)
{
    const struct tvseg_points *cells = &tally->cells->centres;
    size_t groups = tally->groups;
    struct census census = {
        .centres = tvseg_points_centres(cells, tally->group, groups),
        .information = tvseg_points_centres(&tally->information, tally->group, groups),
        .visits = tvseg_alloc(groups, sizeof(double)),
        .scatter = tvseg_alloc(groups * groups, sizeof(double)),
    };
    if (tally->opens_series)
        count_visits(tally, census.visits);
    census.within = scatter_within(tally);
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

/* Each test returns its measure over its bound, as a ratio of distances. */

static double evidence(const struct tally *tally, const struct census *census, size_t a, size_t b)
{
    const struct tvseg_points *centres = &census->centres;
    double rows_a = centres->weight[a], rows_b = centres->weight[b], gain = 0, axes = 0;
    for (size_t axis = 0; axis < centres->dimensions; axis++) {
        double gap = tvseg_point(centres, a)[axis] - tvseg_point(centres, b)[axis];
        double noise = (rows_b / tvseg_point(&census->information, a)[axis] +
                        rows_a / tvseg_point(&census->information, b)[axis]) /
                       (rows_a + rows_b);
        gain += tally->features->weights[axis] * log1p(gap * gap / noise / TAILS);
        axes += tally->features->weights[axis];
    }
    gain *= rows_a * rows_b / (rows_a + rows_b) * (TAILS + 1) / 2;
    double visits = pow(fmin(census->visits[a], census->visits[b]), VISITS_POWER);
    return sqrt(gain / (visits * VISIT_PRICE * log(tally->rows) + axes));
}

static double valley(const struct tally *tally, const struct census *census, size_t a, size_t b)
{
    const struct tvseg_points *centres = &census->centres;
    double scatter =
        census->scatter[a * tally->groups + b] + census->scatter[b * tally->groups + a];
    if (scatter == 0)
        return INFINITY;
    return tvseg_squared_distance(centres->dimensions, tvseg_point(centres, a),
                                  tvseg_point(centres, b)) /
           sqrt(scatter / (centres->weight[a] + centres->weight[b])) / tally->least_valley;
}

static double size(const struct tally *tally, const struct census *census, size_t a, size_t b)
{
    double added = tvseg_ward_cost(&census->centres, a, b);
    return added > 0 ? sqrt(added / fmin(tally->least_scatter, TIMES_WITHIN * census->within)) : 0;
}

/* From 1 on, the groups are distinct. */
static double distinction(const struct tally *tally, const struct census *census, size_t a,
                          size_t b)
{
    double least = fmin(valley(tally, census, a, b), size(tally, census, a, b));
    return tally->opens_series ? fmin(least, evidence(tally, census, a, b)) : least;
}

struct pair {
    size_t kept, absorbed;
    double distinction;
};

static struct pair least_distinct(const struct tally *tally)
{
    struct census census = take_census(tally);
    struct pair least = {.distinction = INFINITY};
    for (size_t b = 1; b < tally->groups; b++) {
        for (size_t a = 0; a < b; a++) {
            double found = distinction(tally, &census, a, b);
            if (found < least.distinction)
                least = (struct pair){a, b, found};
        }
    }
    tvseg_points_free(&census.centres);
    tvseg_points_free(&census.information);
    free(census.visits);
    free(census.scatter);
    return least;
}

/* The borders then move to where the new centres put them.  Left where the first fine groups had
 * them, they would hide the valleys. */
static void join(struct tally *tally, struct pair pair)
{
    const struct tvseg_points *cells = &tally->cells->centres;
    for (size_t i = 0; i < cells->count; i++)
        tally->group[i] = tally->group[i] == pair.absorbed ? pair.kept : tally->group[i];
    tally->groups = tvseg_groups_renumber(tally->group, cells->count, tally->groups);
    tvseg_lloyd(cells, tally->groups, SETTLING_ROUNDS, tally->group);
}

static struct tally start_tally(const struct tvseg_features *features,
                                const struct tvseg_cells *cells, const bool *opens_series)
{
    struct tvseg_points information = features->points;
    information.at = features->information;
    double dimensions = dimensions_of(&features->points);
    double spread = tvseg_points_spread(&features->points);
    double rows = tvseg_points_weight(&features->points);
    struct tally tally = {
        .features = features,
        .cells = cells,
        .opens_series = opens_series,
        .group = tvseg_alloc(cells->centres.count, sizeof(size_t)),
        .information = tvseg_points_centres(&information, cells->of_point, cells->centres.count),
        .rows = rows,
        .least_valley = VALLEY_IN_SPACE + (VALLEY_ON_LINE - VALLEY_IN_SPACE) / dimensions,
        .least_scatter = rows * fmin(SHARE_OF_ALL * spread * spread, PLAIN_SCATTER * dimensions),
    };
    return tally;
}

/* Were all three bounds t times as high, the joins would stop at the first number of groups whose
 * least distinction reaches t.  So each number holds over a range of t, and the runner-up is the
 * one that holds over the widest part of the range in doubt. */
struct tvseg_count tvseg_count_states(const struct tvseg_features *features,
                                      const struct tvseg_cells *cells, const bool *opens_series,
                                      size_t groups, size_t *state_of_cell)
{
    struct tally tally = start_tally(features, cells, opens_series);
    tally.groups = groups;
    memcpy(tally.group, state_of_cell, cells->centres.count * sizeof *state_of_cell);
    struct tvseg_count count = {0};
    double reached = 1 / DOUBT, widest = 1;
    while (reached < DOUBT) {
        struct pair least = least_distinct(&tally);
        double bound = fmin(least.distinction, DOUBT);
        if (count.states == 0 && bound >= 1) {
            count.states = tally.groups;
            memcpy(state_of_cell, tally.group, cells->centres.count * sizeof *state_of_cell);
        } else if (bound / reached > widest) {
            widest = bound / reached;
            count.runner_up = tally.groups;
        }
        reached = fmax(reached, bound);
        if (reached < DOUBT)
            join(&tally, least);
    }
    tvseg_points_free(&tally.information);
    free(tally.group);
    return count;
}
