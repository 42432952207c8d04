#include "state/modes.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"
#include "numeric/vector.h"

/* Lengths, in bandwidths.  Two modes are hardly ever nearer than TOGETHER, and climbers that near
 * share their way from then on.  A climber that moves less than ARRIVED is within TOGETHER of its
 * mode unless the peak is a thousand times flatter than one kernel. */
static const double TOGETHER = 0.1, ARRIVED = 1e-4;

/* The looser limit for a rough climb.  A climber that moves less is on its peak or on a plateau,
 * and gets there in far fewer steps. */
static const double NEARLY_ARRIVED = 0.01;

/* Beyond this exponent a kernel is below 10⁻¹³, and is left out. */
static const double FARTHEST = 30;

/* Only the bandwidth at which two modes fuse needs more. */
enum { MOST_STEPS = 1000 };

struct climb {
    const struct tvseg_points *points;
    double bandwidth, least_stride;
    struct tvseg_points places; /* where each point's climber is */
    size_t *leader;             /* itself, or a climber that it has joined */
    size_t *moving;             /* the climbers that lead and have not arrived */
    size_t moving_count;
    double *stride; /* the length of each climber's last step */
    double *shifts; /* scratch, for each thread */
};

/* shift = Σ_j k_j (x_j − place) / Σ_j k_j, with k_j the density's terms. */
TVSEG_KERNEL static void mean_shift(const struct tvseg_points *points, double bandwidth,
                                    const double *restrict place, double *restrict shift)
{
    size_t dimensions = points->dimensions;
    memset(shift, 0, dimensions * sizeof *shift);
    double density = 0, decay = 0.5 / (bandwidth * bandwidth);
    for (size_t j = 0; j < points->count; j++) {
        const double *point = tvseg_point(points, j);
        double exponent = decay * tvseg_squared_distance(dimensions, point, place);
        if (!(exponent < FARTHEST))
            continue;
        double kernel = points->weight[j] * exp(-exponent);
        density += kernel;
        for (size_t axis = 0; axis < dimensions; axis++)
            shift[axis] += kernel * (point[axis] - place[axis]);
    }
    if (density > 0)
        tvseg_scale(dimensions, 1 / density, shift);
}

static void step(void *context, size_t index, size_t worker)
{
    const struct climb *climb = context;
    size_t climber = climb->moving[index], dimensions = climb->points->dimensions;
    double *place = tvseg_point(&climb->places, climber);
    double *shift = climb->shifts + worker * dimensions;
    mean_shift(climb->points, climb->bandwidth, place, shift);
    tvseg_add_scaled(dimensions, 1, shift, place);
    climb->stride[climber] = tvseg_norm(dimensions, shift);
}

/* Another leader beside this climber, or else the climber itself. */
static size_t companion(const struct climb *climb, size_t climber)
{
    const struct tvseg_points *places = &climb->places;
    double reach = TOGETHER * climb->bandwidth;
    for (size_t other = 0; other < places->count; other++) {
        if (other != climber && climb->leader[other] == other &&
            tvseg_squared_distance(places->dimensions, tvseg_point(places, climber),
                                   tvseg_point(places, other)) <= reach * reach)
            return other;
    }
    return climber;
}

static void retire_climbers(struct climb *climb)
{
    size_t kept = 0;
    for (size_t i = 0; i < climb->moving_count; i++) {
        size_t climber = climb->moving[i];
        climb->leader[climber] = companion(climb, climber);
        if (climb->leader[climber] == climber && climb->stride[climber] > climb->least_stride)
            climb->moving[kept++] = climber;
    }
    climb->moving_count = kept;
}

size_t tvseg_modes_climb(const struct tvseg_points *points, double bandwidth, enum tvseg_climb how,
                         size_t *mode_of_point)
{
    size_t count = points->count, dimensions = points->dimensions;
    struct tvseg_pool pool = {0};
    struct climb climb = {
        .points = points,
        .bandwidth = bandwidth,
        .least_stride = bandwidth * (how == TVSEG_CLIMB_FULLY ? ARRIVED : NEARLY_ARRIVED),
        .places = tvseg_points_create(count, dimensions),
        .leader = tvseg_pool_alloc(&pool, count, sizeof(size_t)),
        .moving = tvseg_pool_alloc(&pool, count, sizeof(size_t)),
        .moving_count = count,
        .stride = tvseg_pool_doubles(&pool, count),
        .shifts = tvseg_pool_doubles(&pool, tvseg_threads() * dimensions),
    };
    memcpy(climb.places.at, points->at, count * dimensions * sizeof(double));
    for (size_t i = 0; i < count; i++)
        climb.leader[i] = climb.moving[i] = i;

    for (size_t steps = 0; steps < MOST_STEPS && climb.moving_count > 0; steps++) {
        tvseg_parallel_for(climb.moving_count, step, &climb);
        retire_climbers(&climb);
    }

    for (size_t i = 0; i < count; i++) {
        size_t mode = i;
        while (climb.leader[mode] != mode)
            mode = climb.leader[mode];
        mode_of_point[i] = mode;
    }
    tvseg_points_free(&climb.places);
    tvseg_pool_free(&pool);
    return tvseg_groups_renumber(mode_of_point, count, count);
}
