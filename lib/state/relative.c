/* A series' mean and sd would be the obvious measures, but they move with its time budget, which is
 * often the very thing under study.  Its range does not, as long as it shows each state for a
 * while; and once there are states, they say where the series should lie. */
#include "state/relative.h"

#include <gsl/gsl_sort.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The range leaves out this share of the weight at each end.  A segment weighs the square root of
 * its rows, which leaves out spikes and the short steps of a ramp, but keeps a state whose visits
 * are merely short. */
static const double TAIL_SHARE = 0.05;

/* A range, in units of one row's noise, that sampling alone gives segments of a few dozen rows.  It
 * is added to each, so that an axis which says nothing in a series is not stretched to say much. */
static const double NOISE_RANGE = 0.3;

/* The points of one series. */
struct part {
    size_t first, count;
};

static struct part *parts_of(const bool *opens_series, size_t points, size_t *count)
{
    struct part *parts = tvseg_alloc(points, sizeof *parts);
    *count = 0;
    for (size_t i = 0; i < points; i++) {
        if (i == 0 || opens_series[i])
            parts[(*count)++].first = i;
        parts[*count - 1].count++;
    }
    return parts;
}

/* A view, which owns nothing. */
static struct tvseg_points points_in(const struct tvseg_points *points, struct part part)
{
    return (struct tvseg_points){part.count, points->dimensions, tvseg_point(points, part.first),
                                 points->weight + part.first};
}

/* x becomes to + gain × (x − from), along one axis. */
static void move(struct tvseg_features *features, struct part part, size_t axis, double from,
                 double to, double gain)
{
    for (size_t i = part.first; i < part.first + part.count; i++) {
        size_t at = i * features->points.dimensions + axis;
        features->points.at[at] = to + gain * (features->points.at[at] - from);
        features->information[at] /= gain * gain;
    }
}

/* Copies a series' own features into the joint ones, which have all its axes and maybe more. */
static void copy_in(const struct tvseg_features *own, struct part part, double all_rows,
                    struct tvseg_features *joint)
{
    size_t dimensions = own->points.dimensions;
    double share = tvseg_points_weight(&own->points) / all_rows;
    memcpy(joint->points.weight + part.first, own->points.weight, part.count * sizeof(double));
    for (size_t axis = 0; axis < dimensions; axis++) {
        const char *name = own->axes.names[axis];
        size_t same = tvseg_names_find(&joint->axes, name, strlen(name));
        joint->weights[same] += share * own->weights[axis];
        for (size_t i = 0; i < part.count; i++) {
            size_t at = (part.first + i) * joint->points.dimensions + same;
            joint->points.at[at] = tvseg_point(&own->points, i)[axis];
            joint->information[at] = own->information[i * dimensions + axis];
        }
    }
}

/* Each series in units of its own noise.  One that doesn't vary along an axis lies at 0, with unit
 * noise. */
static struct tvseg_features place_apart(const struct tvseg_statistics *statistics,
                                         struct tvseg_members members, const struct part *parts,
                                         size_t count, enum tvseg_space space)
{
    struct tvseg_features joint = {0}, *own = tvseg_alloc(count, sizeof *own);
    double rows = 0;
    for (size_t s = 0; s < count; s++) {
        own[s] = tvseg_features_of(
            statistics, (struct tvseg_members){members.at + parts[s].first, parts[s].count}, space);
        rows += tvseg_points_weight(&own[s].points);
        for (size_t axis = 0; axis < own[s].axes.count; axis++)
            tvseg_names_add(&joint.axes, own[s].axes.names[axis], strlen(own[s].axes.names[axis]));
    }
    joint.points = tvseg_points_create(members.count, joint.axes.count);
    joint.information = tvseg_alloc(members.count * joint.axes.count, sizeof(double));
    for (size_t at = 0; at < members.count * joint.axes.count; at++)
        joint.information[at] = 1;
    joint.weights = tvseg_alloc(joint.axes.count, sizeof(double));
    for (size_t s = 0; s < count; s++) {
        copy_in(&own[s], parts[s], rows, &joint);
        tvseg_features_free(&own[s]);
    }
    free(own);
    return joint;
}

/* The middle and the width of the points' range along an axis. */
static void measure_range(struct tvseg_points points, size_t axis, double *middle, double *width)
{
    size_t *order = tvseg_alloc(points.count, sizeof *order), low = 0, high = points.count - 1;
    gsl_sort_index(order, points.at + axis, points.dimensions, points.count);
    double tail = 0;
    for (size_t i = 0; i < points.count; i++)
        tail += TAIL_SHARE * sqrt(points.weight[i]);
    double below = sqrt(points.weight[order[low]]), above = sqrt(points.weight[order[high]]);
    while (below < tail)
        below += sqrt(points.weight[order[++low]]);
    while (above < tail)
        above += sqrt(points.weight[order[--high]]);
    double least = tvseg_point(&points, order[low])[axis];
    *width = tvseg_point(&points, order[high])[axis] - least;
    *middle = least + *width / 2;
    free(order);
}

static void match_ranges(struct tvseg_features *features, const struct part *parts, size_t count)
{
    double *middle = tvseg_alloc(count, sizeof *middle), *width = tvseg_alloc(count, sizeof *width);
    for (size_t axis = 0; axis < features->points.dimensions; axis++) {
        for (size_t s = 0; s < count; s++) {
            measure_range(points_in(&features->points, parts[s]), axis, &middle[s], &width[s]);
            width[s] = hypot(width[s], NOISE_RANGE * sqrt(features->weights[axis]));
        }
        double usual = gsl_stats_mean(width, 1, count);
        for (size_t s = 0; s < count; s++)
            move(features, parts[s], axis, middle[s], 0, usual / width[s]);
    }
    free(middle);
    free(width);
}

struct tvseg_features tvseg_relative_features(const struct tvseg_statistics *statistics,
                                              struct tvseg_members members,
                                              const bool *opens_series, enum tvseg_space space)
{
    size_t count = 0;
    struct part *parts = parts_of(opens_series, members.count, &count);
    struct tvseg_features features = place_apart(statistics, members, parts, count, space);
    match_ranges(&features, parts, count);
    free(parts);
    return features;
}

/* `expected` has the centre of each point's state, and `within` the variances about those. */
static void align_part(struct tvseg_features *features, struct part part,
                       const struct tvseg_points *expected, const double *within)
{
    struct tvseg_points own = points_in(&features->points, part), due = points_in(expected, part);
    struct tvseg_points from = tvseg_points_centres(&own, NULL, 1);
    struct tvseg_points to = tvseg_points_centres(&due, NULL, 1);
    double *variance = tvseg_alloc(own.dimensions, sizeof *variance);
    double *between = tvseg_alloc(own.dimensions, sizeof *between);
    tvseg_points_scatter(&own, NULL, 1, variance);
    tvseg_points_scatter(&due, NULL, 1, between);
    for (size_t axis = 0; axis < own.dimensions; axis++) {
        /* The variance of an even spread over the range of the noise. */
        double noise = pow(NOISE_RANGE, 2) / 12 * features->weights[axis];
        double gain = sqrt((between[axis] + within[axis] + noise) / (variance[axis] + noise));
        move(features, part, axis, from.at[axis], to.at[axis], gain);
    }
    tvseg_points_free(&from);
    tvseg_points_free(&to);
    free(variance);
    free(between);
}

void tvseg_relative_align(struct tvseg_features *features, const bool *opens_series,
                          const size_t *state, size_t states)
{
    const struct tvseg_points *points = &features->points;
    struct tvseg_points centres = tvseg_points_centres(points, state, states);
    struct tvseg_points expected = tvseg_points_create(points->count, points->dimensions);
    for (size_t i = 0; i < points->count; i++) {
        memcpy(tvseg_point(&expected, i), tvseg_point(&centres, state[i]),
               points->dimensions * sizeof(double));
        expected.weight[i] = points->weight[i];
    }
    double *within = tvseg_alloc(points->dimensions, sizeof *within);
    tvseg_points_scatter(points, state, states, within);

    size_t count = 0;
    struct part *parts = parts_of(opens_series, points->count, &count);
    for (size_t s = 0; s < count; s++)
        align_part(features, parts[s], &expected, within);
    free(parts);
    free(within);
    tvseg_points_free(&expected);
    tvseg_points_free(&centres);
}
