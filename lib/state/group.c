#include "state/group.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"
#include "state/modes.h"
#include "state/ward.h"

/* The small bandwidth, as a share of the points' root mean square distance from their centre: it
 * resolves eight equal states along one axis. */
static const double SMALL_BANDWIDTH = 0.2;

/* It shrinks by this factor while there are too few modes, until the digits of a table run out. */
static const double NARROWING = 0.5;
enum { MOST_NARROWINGS = 24 };

/* This many bisections find a bandwidth to 0.3 %. */
enum { BISECTIONS = 8 };

/* Rounds of k-means, and of rescaling the axes.  Both converge in a few, and a point that still
 * moves after this many lies on a border. */
enum { MOST_SETTLING = 50, LEARNING_ROUNDS = 5 };

enum { POINTS_IN_TASK = 4096 };

/* Each start first guesses an axis' variance within a state as its whole variance plus one of
 * these.  So the first start keeps the units of noise, and the last gives all axes the same
 * variance. */
static const double STARTS[] = {1e9, 0.16, 0};

static size_t keep_apart(const struct tvseg_points *points, size_t *state)
{
    for (size_t i = 0; i < points->count; i++)
        state[i] = i;
    return points->count;
}

/* Narrows the bandwidth until there are enough modes, and counts them. */
static size_t climb_to_enough(const struct tvseg_points *points, size_t states,
                              enum tvseg_climb how, double *bandwidth, size_t *mode)
{
    for (size_t round = 0; round < MOST_NARROWINGS; round++, *bandwidth *= NARROWING) {
        size_t modes = tvseg_modes_climb(points, *bandwidth, how, mode);
        if (modes >= states)
            return modes;
    }
    return keep_apart(points, mode);
}

static void join_modes(const struct tvseg_points *points, size_t modes, size_t states,
                       size_t *state)
{
    struct tvseg_points centres = tvseg_points_centres(points, state, modes);
    struct tvseg_join *joins = tvseg_ward_joins(&centres);
    size_t *state_of_mode = tvseg_alloc(modes, sizeof *state_of_mode);
    tvseg_ward_cut(joins, modes, states, state_of_mode);
    for (size_t i = 0; i < points->count; i++)
        state[i] = state_of_mode[state[i]];
    free(state_of_mode);
    free(joins);
    tvseg_points_free(&centres);
}

size_t tvseg_group_by_bandwidth(const struct tvseg_points *points, size_t states, size_t *state)
{
    if (points->count <= states)
        return keep_apart(points, state);
    double narrow = 2 * tvseg_points_spread(points);
    size_t modes = climb_to_enough(points, states, TVSEG_CLIMB_FULLY, &narrow, state);
    double wide = narrow / NARROWING;
    size_t *trial = tvseg_alloc(points->count, sizeof *trial);
    for (size_t round = 0; round < BISECTIONS; round++) {
        double middle = sqrt(narrow * wide);
        size_t found = tvseg_modes_climb(points, middle, TVSEG_CLIMB_FULLY, trial);
        if (found < states) {
            wide = middle;
            continue;
        }
        narrow = middle;
        modes = found;
        memcpy(state, trial, points->count * sizeof *state);
    }
    free(trial);
    join_modes(points, modes, states, state);
    return states;
}

struct settling {
    const struct tvseg_points *points;
    struct tvseg_points centres;
    size_t *nearest;
};

static void find_nearest(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct settling *settling = context;
    for (size_t i = task * POINTS_IN_TASK;
         i < (task + 1) * POINTS_IN_TASK && i < settling->points->count; i++)
        settling->nearest[i] =
            tvseg_points_nearest(&settling->centres, tvseg_point(settling->points, i));
}

void tvseg_lloyd(const struct tvseg_points *points, size_t states, size_t most_rounds,
                 size_t *state)
{
    struct settling settling = {points, .nearest = tvseg_alloc(points->count, sizeof(size_t))};
    size_t *members = tvseg_alloc(states, sizeof *members);
    for (size_t i = 0; i < points->count; i++)
        members[state[i]]++;
    bool moved = true;
    for (size_t round = 0; moved && round < most_rounds; round++) {
        settling.centres = tvseg_points_centres(points, state, states);
        tvseg_parallel_for(tvseg_parts(points->count, POINTS_IN_TASK), find_nearest, &settling);
        tvseg_points_free(&settling.centres);
        moved = false;
        for (size_t i = 0; i < points->count; i++) {
            if (settling.nearest[i] == state[i] || members[state[i]] == 1)
                continue;
            members[state[i]]--;
            state[i] = settling.nearest[i];
            members[state[i]]++;
            moved = true;
        }
    }
    free(members);
    free(settling.nearest);
}

size_t tvseg_group_by_ward(const struct tvseg_points *points, size_t states, size_t *state)
{
    if (points->count <= states)
        return keep_apart(points, state);
    double bandwidth = SMALL_BANDWIDTH * tvseg_points_spread(points);
    join_modes(points, climb_to_enough(points, states, TVSEG_CLIMB_ROUGHLY, &bandwidth, state),
               states, state);
    tvseg_lloyd(points, states, MOST_SETTLING, state);
    return states;
}

struct learning {
    const struct tvseg_points *points;
    const double *least_variance, *weights;
    size_t states;
};

/* Sets `stretch` to √(weight / variance) for the axes' variances within groups plus `added` for
 * each unit of weight, and returns Σ weight × log variance. */
static double measure_axes(const struct learning *learning, const size_t *group, double added,
                           double *stretch)
{
    tvseg_points_scatter(learning->points, group, learning->states, stretch);
    double volume = 0;
    for (size_t axis = 0; axis < learning->points->dimensions; axis++) {
        double weight = learning->weights[axis];
        double variance = stretch[axis] + learning->least_variance[axis] + added * weight;
        volume += weight * log(variance);
        stretch[axis] = sqrt(weight / variance);
    }
    return volume;
}

static double learn_from(const struct learning *learning, double start, size_t *state,
                         double *stretch)
{
    double volume = measure_axes(learning, NULL, start, stretch);
    for (size_t round = 0; round <= LEARNING_ROUNDS; round++) {
        struct tvseg_points stretched = tvseg_points_stretched(learning->points, stretch);
        if (round == 0)
            tvseg_group_by_ward(&stretched, learning->states, state);
        else
            tvseg_lloyd(&stretched, learning->states, MOST_SETTLING, state);
        tvseg_points_free(&stretched);
        volume = measure_axes(learning, state, 0, stretch);
    }
    return volume;
}

size_t tvseg_group_by_learned_metric(const struct tvseg_points *points,
                                     const double *least_variance, const double *weights,
                                     size_t states, size_t *state, double *stretch)
{
    struct learning learning = {points, least_variance, weights,
                                tvseg_fewer(states, points->count)};
    size_t *trial = tvseg_alloc(points->count, sizeof *trial);
    double *trial_stretch = tvseg_alloc(points->dimensions, sizeof *trial_stretch);
    double least = INFINITY;
    for (size_t start = 0; start < sizeof STARTS / sizeof *STARTS; start++) {
        double volume = learn_from(&learning, STARTS[start], trial, trial_stretch);
        if (volume < least) {
            least = volume;
            memcpy(state, trial, points->count * sizeof *state);
            memcpy(stretch, trial_stretch, points->dimensions * sizeof *stretch);
        }
    }
    free(trial);
    free(trial_stretch);
    return learning.states;
}
