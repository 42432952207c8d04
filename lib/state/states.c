#include "state/states.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/order.h"
#include "state/axes.h"
#include "state/cells.h"
#include "state/count.h"
#include "state/group.h"
#include "state/modes.h"
#include "state/shape.h"

/* Mean shift compares all pairs of cells at every step: for these, a millisecond an axis. */
enum { MOST_CELLS = 1024 };

/* The most states that are found unasked. */
enum { MOST_CHOSEN = 40 };

/* The cells are settled already, so their segments need few rounds. */
enum { SEGMENT_ROUNDS = 3 };

/* An axis varies within a state by at least this share of the sampling variance that the
 * segments' own statistics bring to it; and by this share of the variance of all axes, so that a
 * split along one which hardly varies counts for nothing. */
static const double NOISE_SHARE = 0.1;
static const double TOTAL_SHARE = 1e-4;

/* The segments of a cohort that have rows, as points and as cells. */
struct cloud {
    struct tvseg_members members;
    bool *opens_series;
    struct tvseg_features features;
    struct tvseg_cells cells;
    struct tvseg_pool pool;
};

static void list_present(const struct tvseg_statistics *statistics, struct tvseg_members members,
                         struct cloud *cloud)
{
    size_t *present = tvseg_pool_alloc(&cloud->pool, members.count, sizeof *present), count = 0;
    cloud->opens_series = tvseg_pool_alloc(&cloud->pool, members.count, sizeof(bool));
    for (size_t i = 0; i < members.count; i++) {
        cloud->opens_series[count] |= statistics->segments->at[members.at[i]].start == 0;
        if (statistics->rows[members.at[i]] > 0)
            present[count++] = members.at[i];
    }
    cloud->members = (struct tvseg_members){present, count};
}

/* The least variance of each axis within a state, with what the cells hide of it. */
static double *least_variance_of(struct cloud *cloud)
{
    const struct tvseg_points *points = &cloud->features.points;
    double errors = 0;
    for (size_t i = 0; i < points->count; i++)
        errors += pow(points->weight[i] / (points->weight[i] + TVSEG_FITTED_ROWS), 2);
    double least = NOISE_SHARE * errors / tvseg_points_weight(points) +
                   TOTAL_SHARE * pow(tvseg_points_spread(&cloud->cells.centres), 2);
    double *variance = tvseg_pool_doubles(&cloud->pool, points->dimensions);
    for (size_t axis = 0; axis < points->dimensions; axis++)
        variance[axis] = cloud->cells.hidden[axis] + least * cloud->features.weights[axis];
    return variance;
}

/* Sets a state for each cell, and `stretch` for each axis that is rescaled; counts the states. */
static size_t group_cells(struct cloud *cloud, const struct tvseg_state_settings *settings,
                          size_t *state, double *stretch)
{
    const struct tvseg_points *cells = &cloud->cells.centres;
    if (settings->bandwidth > 0)
        return tvseg_modes_climb(cells, settings->bandwidth, TVSEG_CLIMB_FULLY, state);
    if (settings->states == 0 && settings->space == TVSEG_SPACE_SHAPE)
        return tvseg_group_shapes(&cloud->features.points, cloud->opens_series, cells, state);
    if (settings->states == 0)
        return tvseg_count_states(&cloud->features, &cloud->cells, cloud->opens_series,
                                  tvseg_group_by_ward(cells, MOST_CHOSEN, state), state);
    if (settings->plain)
        return tvseg_group_by_bandwidth(cells, settings->states, state);
    if (settings->space != TVSEG_SPACE_MOMENTS)
        return tvseg_group_by_ward(cells, settings->states, state);
    return tvseg_group_by_learned_metric(cells, least_variance_of(cloud), cloud->features.weights,
                                         settings->states, state, stretch);
}

/* Sets a state for each point, and counts the states. */
static size_t group_points(struct cloud *cloud, const struct tvseg_state_settings *settings,
                           size_t *state)
{
    const struct tvseg_points *points = &cloud->features.points;
    size_t *of_cell = tvseg_pool_alloc(&cloud->pool, cloud->cells.centres.count, sizeof *of_cell);
    double *stretch = tvseg_pool_doubles(&cloud->pool, points->dimensions);
    for (size_t axis = 0; axis < points->dimensions; axis++)
        stretch[axis] = 1;
    size_t states = group_cells(cloud, settings, of_cell, stretch);
    /* Modes have any shape, so there a segment goes by the nearest cell, not the nearest state. */
    bool by_modes = settings->bandwidth > 0 || settings->plain;
    if (by_modes && cloud->cells.centres.count >= MOST_CELLS)
        tvseg_lloyd(points, cloud->cells.centres.count, 1, cloud->cells.of_point);
    for (size_t i = 0; i < points->count; i++)
        state[i] = of_cell[cloud->cells.of_point[i]];
    if (by_modes)
        return states;

    struct tvseg_points stretched = tvseg_points_stretched(points, stretch);
    tvseg_lloyd(&stretched, states, SEGMENT_ROUNDS, state);
    tvseg_points_free(&stretched);
    return states;
}

/* A segment without rows stays in the state before it, or at the start of a series takes the one
 * after it.  A series without any is in the first state. */
static void fill_gaps(struct tvseg_members members, struct tvseg_segment *segments)
{
    for (size_t i = 1; i < members.count; i++) {
        struct tvseg_segment *segment = &segments[members.at[i]];
        if (segment->state == 0 && segment->start > 0)
            segment->state = segment[-1].state;
    }
    for (size_t i = members.count; i-- > 1;) {
        struct tvseg_segment *segment = &segments[members.at[i]];
        if (segment->start > 0 && segment[-1].state == 0)
            segment[-1].state = segment->state;
    }
}

static void number_states(struct tvseg_members members, size_t states,
                          struct tvseg_segment *segments)
{
    size_t *number = tvseg_alloc(states + 1, sizeof *number), seen = 0;
    for (size_t i = 0; i < members.count; i++) {
        size_t *state = &segments[members.at[i]].state;
        if (*state > 0 && number[*state] == 0)
            number[*state] = ++seen;
        *state = *state > 0 ? number[*state] : 1;
    }
    free(number);
}

struct assignment {
    const struct tvseg_statistics *statistics;
    const struct tvseg_cohorts *cohorts;
    const struct tvseg_state_settings *settings;
    struct tvseg_segment *segments;
    size_t *found; /* how many states each cohort has */
};

/* Sets the states of the cloud's segments, and counts them. */
static size_t cluster(const struct assignment *assignment,
                      const struct tvseg_state_settings *settings, struct cloud *cloud)
{
    size_t count = cloud->members.count;
    cloud->features = tvseg_features_of(assignment->statistics, cloud->members, settings->space);
    cloud->cells =
        tvseg_cells_cut(&cloud->features.points, tvseg_more(MOST_CELLS, settings->states));

    size_t *state = tvseg_pool_alloc(&cloud->pool, count, sizeof *state);
    size_t states = cloud->cells.centres.count > 1 ? group_points(cloud, settings, state) : 1;
    for (size_t i = 0; i < count; i++)
        assignment->segments[cloud->members.at[i]].state = state[i] + 1;
    tvseg_cells_free(&cloud->cells);
    tvseg_features_free(&cloud->features);
    return states;
}

/* Counting the states takes units of noise, which only the moments have. */
static size_t cluster_as_set(const struct assignment *assignment, struct cloud *cloud)
{
    struct tvseg_state_settings settings = *assignment->settings;
    if (settings.space == TVSEG_SPACE_USUAL)
        settings.space = tvseg_shape_prevails(assignment->statistics, cloud->members)
                             ? TVSEG_SPACE_SHAPE
                             : TVSEG_SPACE_MOMENTS;
    if (settings.space == TVSEG_SPACE_THETA && settings.states == 0 && settings.bandwidth == 0)
        settings.states = cluster(assignment, &(struct tvseg_state_settings){0}, cloud);
    return cluster(assignment, &settings, cloud);
}

static void assign_cohort(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct assignment *assignment = context;
    const struct tvseg_cohort *cohort = &assignment->cohorts->at[index];
    for (size_t i = 0; i < cohort->members.count; i++)
        assignment->segments[cohort->members.at[i]].state = 0;
    struct cloud cloud = {0};
    list_present(assignment->statistics, cohort->by_name, &cloud);
    assignment->found[index] = cloud.members.count > 0 ? cluster_as_set(assignment, &cloud) : 1;
    tvseg_pool_free(&cloud.pool);
    fill_gaps(cohort->members, assignment->segments);
    number_states(cohort->members, assignment->found[index], assignment->segments);
}

static void note_shortfall(const struct assignment *assignment, struct tvseg_notes *notes)
{
    const struct tvseg_cohorts *cohorts = assignment->cohorts;
    size_t asked = assignment->settings->states, short_of = 0, first = 0;
    for (size_t i = cohorts->count; i-- > 0;) {
        if (assignment->found[i] < asked) {
            short_of++;
            first = i;
        }
    }
    if (short_of == 0)
        return;
    struct tvseg_text place = {0};
    tvseg_text_append(&place, "", 0);
    if (cohorts->each)
        tvseg_text_printf(&place, " in series \"%s\"", cohorts->at[first].track->series);
    if (assignment->statistics->segments->has_lambda)
        tvseg_text_printf(&place, " at lambda %g", cohorts->at[first].track->lambda);
    if (short_of > 1)
        tvseg_text_printf(&place, " (and too few in %zu more)", short_of - 1);
    size_t found = assignment->found[first];
    tvseg_note(notes, "only %zu of the %zu states%s: no more exist, since no more segments differ",
               found, asked, place.bytes);
    tvseg_text_free(&place);
}

void tvseg_states_assign(const struct tvseg_statistics *statistics,
                         const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings,
                         struct tvseg_segment *segments, struct tvseg_notes *notes)
{
    struct assignment assignment = {statistics, cohorts, settings, segments,
                                    tvseg_alloc(cohorts->count, sizeof(size_t))};
    tvseg_parallel_for(cohorts->count, assign_cohort, &assignment);
    note_shortfall(&assignment, notes);
    free(assignment.found);
}
