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
static const double TAIL_FREEDOM = 4;

/* In sds of the groups.  The halves of a uniform cloud on a line are 3.5 apart.  In many dimensions
 * a cloud is Gaussian along most lines, and its halves are 2.7 apart. */
static const double VALLEY_ON_LINE = 4, VALLEY_IN_SPACE = 2.8;

/* Two groups pass the test of size if joining them adds at least one of these to the scatter:
 *   - this share of the scatter of all segments;
 *   - this many times the scatter within the groups;
 *   - this much for each row and dimension, as two equal halves do that are one sd apart.
 * The first alone asks too much when many states lie on a line, or one lies far off. */
static const double SHARE_OF_ALL = 0.013;
static const double TIMES_WITHIN = 3;
static const double PLAIN_SCATTER = 0.25;

/* The bounds are matters of judgement to within this factor. */
static const double DOUBT = 1.2;

/* Rounds of k-means after each join.  A join moves few borders, and the next join brings more
 * rounds. */
enum { SETTLING_ROUNDS = 5 };

struct grouping {
    const struct tvseg_features *features;
    const struct tvseg_cells *cells;
    const bool *opens_series;
    size_t *group; /* of each cell */
    size_t groups;
    struct tvseg_points information; /* of each cell: the mean of its points' */
    double rows, least_valley, least_scatter;
};

/* In how many dimensions the points differ, in effect: (Σ variance)² / Σ variance². */
static double effective_dimensions(const struct tvseg_points *points)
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
struct group_summary {
    struct tvseg_points centres, information;
    double *visits;
    double within;   /* the sum of squares about the centres; infinite if no group has two cells */
    double *scatter; /* [a][b]: Σ weight × ((x − c_a)·(c_b − c_a))² over the points of a */
};

static void count_visits(const struct grouping *grouping, double *visits)
{
    const size_t *cell = grouping->cells->of_point;
    for (size_t i = 0; i < grouping->features->points.count; i++) {
        size_t group = grouping->group[cell[i]];
        visits[group] += grouping->opens_series[i] || grouping->group[cell[i - 1]] != group;
    }
}

/* The sum of squares about the groups' centres, corrected for the degree of freedom that each
 * centre takes. */
static double scatter_within(const struct grouping *grouping)
{
    const struct tvseg_points *cells = &grouping->cells->centres;
    if (cells->count <= grouping->groups)
        return INFINITY;
    double *variance = tvseg_alloc(cells->dimensions, sizeof *variance);
    tvseg_points_scatter(cells, grouping->group, grouping->groups, variance);
    double total = tvseg_sum(cells->dimensions, variance) +
                   tvseg_sum(cells->dimensions, grouping->cells->hidden);
    free(variance);
    return grouping->rows * total * (double)cells->count /
           (double)(cells->count - grouping->groups);
}

static struct group_summary summarise_groups(const struct grouping *grouping)
{
    const struct tvseg_points *cells = &grouping->cells->centres;
    size_t groups = grouping->groups;
    struct group_summary summary = {
        .centres = tvseg_points_centres(cells, grouping->group, groups),
        .information = tvseg_points_centres(&grouping->information, grouping->group, groups),
        .visits = tvseg_alloc(groups, sizeof(double)),
        .scatter = tvseg_alloc(groups * groups, sizeof(double)),
    };
    if (grouping->opens_series)
        count_visits(grouping, summary.visits);
    summary.within = scatter_within(grouping);
    for (size_t i = 0; i < cells->count; i++) {
        size_t a = grouping->group[i];
        const double *cell = tvseg_point(cells, i), *own = tvseg_point(&summary.centres, a);
        for (size_t b = 0; b < groups; b++) {
            const double *other = tvseg_point(&summary.centres, b);
            double along = 0, hidden = 0;
            for (size_t axis = 0; axis < cells->dimensions; axis++) {
                double gap = other[axis] - own[axis];
                along += (cell[axis] - own[axis]) * gap;
                hidden += grouping->cells->hidden[axis] * gap * gap;
            }
            summary.scatter[a * groups + b] += cells->weight[i] * (along * along + hidden);
        }
    }
    return summary;
}

/* Each test returns its measure divided by its bound, so it passes from 1 up.  Squared measures are
 * rooted, so that all three are ratios of distances. */

static double evidence(const struct grouping *grouping, const struct group_summary *summary,
                       size_t a, size_t b)
{
    const struct tvseg_points *centres = &summary->centres;
    double rows_a = centres->weight[a], rows_b = centres->weight[b], gain = 0, axes = 0;
    for (size_t axis = 0; axis < centres->dimensions; axis++) {
        double gap = tvseg_point(centres, a)[axis] - tvseg_point(centres, b)[axis];
        double noise = (rows_b / tvseg_point(&summary->information, a)[axis] +
                        rows_a / tvseg_point(&summary->information, b)[axis]) /
                       (rows_a + rows_b);
        gain += grouping->features->weights[axis] * log1p(gap * gap / noise / TAIL_FREEDOM);
        axes += grouping->features->weights[axis];
    }
    gain *= rows_a * rows_b / (rows_a + rows_b) * (TAIL_FREEDOM + 1) / 2;
    double visits = pow(fmin(summary->visits[a], summary->visits[b]), VISITS_POWER);
    return sqrt(gain / (visits * VISIT_PRICE * log(grouping->rows) + axes));
}

static double valley(const struct grouping *grouping, const struct group_summary *summary, size_t a,
                     size_t b)
{
    const struct tvseg_points *centres = &summary->centres;
    double scatter =
        summary->scatter[a * grouping->groups + b] + summary->scatter[b * grouping->groups + a];
    if (scatter == 0)
        return INFINITY;
    return tvseg_squared_distance(centres->dimensions, tvseg_point(centres, a),
                                  tvseg_point(centres, b)) /
           sqrt(scatter / (centres->weight[a] + centres->weight[b])) / grouping->least_valley;
}

static double size(const struct grouping *grouping, const struct group_summary *summary, size_t a,
                   size_t b)
{
    double added = tvseg_ward_cost(&summary->centres, a, b);
    return added > 0 ? sqrt(added / fmin(grouping->least_scatter, TIMES_WITHIN * summary->within))
                     : 0;
}

/* From 1 on, the groups are distinct. */
static double distinction(const struct grouping *grouping, const struct group_summary *summary,
                          size_t a, size_t b)
{
    double least = fmin(valley(grouping, summary, a, b), size(grouping, summary, a, b));
    return grouping->opens_series ? fmin(least, evidence(grouping, summary, a, b)) : least;
}

struct pair {
    size_t kept, absorbed;
    double distinction;
};

static struct pair least_distinct(const struct grouping *grouping)
{
    struct group_summary summary = summarise_groups(grouping);
    struct pair least = {.distinction = INFINITY};
    for (size_t b = 1; b < grouping->groups; b++) {
        for (size_t a = 0; a < b; a++) {
            double found = distinction(grouping, &summary, a, b);
            if (found < least.distinction)
                least = (struct pair){a, b, found};
        }
    }
    tvseg_points_free(&summary.centres);
    tvseg_points_free(&summary.information);
    free(summary.visits);
    free(summary.scatter);
    return least;
}

/* Joins the pair, and then moves each cell to its nearest centre.  Borders that stayed where the
 * first fine groups had them would hide the valleys. */
static void join(struct grouping *grouping, struct pair pair)
{
    const struct tvseg_points *cells = &grouping->cells->centres;
    for (size_t i = 0; i < cells->count; i++)
        grouping->group[i] = grouping->group[i] == pair.absorbed ? pair.kept : grouping->group[i];
    grouping->groups = tvseg_groups_renumber(grouping->group, cells->count, grouping->groups);
    tvseg_lloyd(cells, grouping->groups, SETTLING_ROUNDS, grouping->group);
}

static struct grouping start_grouping(const struct tvseg_features *features,
                                      const struct tvseg_cells *cells, const bool *opens_series)
{
    struct tvseg_points information = features->points;
    information.at = features->information;
    double dimensions = effective_dimensions(&features->points);
    double spread = tvseg_points_spread(&features->points);
    double rows = tvseg_points_weight(&features->points);
    struct grouping grouping = {
        .features = features,
        .cells = cells,
        .opens_series = opens_series,
        .group = tvseg_alloc(cells->centres.count, sizeof(size_t)),
        .information = tvseg_points_centres(&information, cells->of_point, cells->centres.count),
        .rows = rows,
        .least_valley = VALLEY_IN_SPACE + (VALLEY_ON_LINE - VALLEY_IN_SPACE) / dimensions,
        .least_scatter = rows * fmin(SHARE_OF_ALL * spread * spread, PLAIN_SCATTER * dimensions),
    };
    return grouping;
}

/* Were all three bounds t times as high, the joins would stop at the first number of groups whose
 * least distinction reaches t.  So each number holds over a range of t, and the runner-up is the
 * one that holds over the widest part of the range in doubt. */
struct tvseg_count tvseg_count_states(const struct tvseg_features *features,
                                      const struct tvseg_cells *cells, const bool *opens_series,
                                      size_t groups, size_t *state_of_cell)
{
    struct grouping grouping = start_grouping(features, cells, opens_series);
    grouping.groups = groups;
    memcpy(grouping.group, state_of_cell, cells->centres.count * sizeof *state_of_cell);
    struct tvseg_count count = {0};
    double reached = 1 / DOUBT, widest = 1;
    while (reached < DOUBT) {
        struct pair least = least_distinct(&grouping);
        double bound = fmin(least.distinction, DOUBT);
        if (count.states == 0 && bound >= 1) {
            count.states = grouping.groups;
            memcpy(state_of_cell, grouping.group, cells->centres.count * sizeof *state_of_cell);
        } else if (bound / reached > widest) {
            widest = bound / reached;
            count.runner_up = grouping.groups;
        }
        reached = fmax(reached, bound);
        if (reached < DOUBT)
            join(&grouping, least);
    }
    tvseg_points_free(&grouping.information);
    free(grouping.group);
    return count;
}
