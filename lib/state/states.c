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
#include "state/lengthen.h"
#include "state/modes.h"
#include "state/relative.h"
#include "state/shape.h"

/* Mean shift compares all pairs of cells at every step: for these, a millisecond an axis. */
enum { MOST_CELLS = 1024 };

/* The most states that are found unasked. */
enum { MOST_CHOSEN = 40 };

/* Series are aligned by their states, and the states found again, so many times. */
enum { ALIGNMENTS = 2 };

/* Rounds of k-means on the segments.  It has converged on their cells already, so few are needed.
 */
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
    size_t *state;   /* of each point, from 0 */
    double *stretch; /* for each axis, the factor under which the states were found */
    size_t runner_up;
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
    cloud->state = tvseg_pool_alloc(&cloud->pool, count, sizeof *cloud->state);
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

/* Groups the cells more finely than the states, and joins the groups that are not distinct.  A cut
 * by shape has no faint changes, and its first groups are already further apart than sampling
 * would put them, so there the evidence is taken as given. */
static size_t count_states(struct cloud *cloud, enum tvseg_space space, size_t *state)
{
    const struct tvseg_points *cells = &cloud->cells.centres;
    bool by_shape = space == TVSEG_SPACE_SHAPE;
    size_t groups =
        by_shape ? tvseg_group_shapes(&cloud->features.points, cloud->opens_series, cells, state)
                 : cells->count;
    if (!by_shape || groups > MOST_CHOSEN)
        groups = tvseg_group_by_ward(cells, MOST_CHOSEN, state);
    struct tvseg_count count = tvseg_count_states(
        &cloud->features, &cloud->cells, by_shape ? NULL : cloud->opens_series, groups, state);
    cloud->runner_up = count.runner_up;
    return count.states;
}

/* Sets a state for each cell, and `stretch` for each axis that is rescaled; counts the states. */
static size_t group_cells(struct cloud *cloud, const struct tvseg_state_settings *settings,
                          size_t *state)
{
    const struct tvseg_points *cells = &cloud->cells.centres;
    size_t states = settings->states;
    if (settings->bandwidth > 0)
        return tvseg_modes_climb(cells, settings->bandwidth, TVSEG_CLIMB_FULLY, state);
    if (states == 0)
        states = count_states(cloud, settings->space, state);
    /* The states were counted in units of noise.  Once their number is known, the space of moments
     * learns a better metric and finds them again. */
    if (settings->states == 0 && (settings->space != TVSEG_SPACE_MOMENTS || states == 1))
        return states;
    if (settings->plain)
        return tvseg_group_by_bandwidth(cells, states, state);
    if (settings->space != TVSEG_SPACE_MOMENTS)
        return tvseg_group_by_ward(cells, states, state);
    return tvseg_group_by_learned_metric(cells, least_variance_of(cloud), cloud->features.weights,
                                         states, state, cloud->stretch);
}

/* Sets a state for each point, and counts the states. */
static size_t group_points(struct cloud *cloud, const struct tvseg_state_settings *settings)
{
    const struct tvseg_points *points = &cloud->features.points;
    tvseg_cells_free(&cloud->cells);
    cloud->cells = tvseg_cells_cut(points, tvseg_more(MOST_CELLS, settings->states));
    size_t *of_cell = tvseg_pool_alloc(&cloud->pool, cloud->cells.centres.count, sizeof *of_cell);
    cloud->stretch = tvseg_pool_doubles(&cloud->pool, points->dimensions);
    for (size_t axis = 0; axis < points->dimensions; axis++)
        cloud->stretch[axis] = 1;
    size_t states = cloud->cells.centres.count > 1 ? group_cells(cloud, settings, of_cell) : 1;
    /* Modes have any shape, so there a segment goes by the nearest cell, not the nearest state. */
    bool by_modes = settings->bandwidth > 0 || settings->plain;
    if (by_modes && cloud->cells.centres.count >= MOST_CELLS)
        tvseg_lloyd(points, cloud->cells.centres.count, 1, cloud->cells.of_point);
    for (size_t i = 0; i < points->count; i++)
        cloud->state[i] = of_cell[cloud->cells.of_point[i]];
    if (by_modes || states == 1)
        return states;

    struct tvseg_points stretched = tvseg_points_stretched(points, cloud->stretch);
    tvseg_lloyd(&stretched, states, SEGMENT_ROUNDS, cloud->state);
    tvseg_points_free(&stretched);
    return states;
}

/* Places the cloud's segments, sets a state for each, and counts the states. */
static size_t cluster(const struct tvseg_statistics *statistics,
                      const struct tvseg_state_settings *settings, struct cloud *cloud)
{
    tvseg_features_free(&cloud->features);
    cloud->features = settings->relative
                          ? tvseg_relative_features(statistics, cloud->members, cloud->opens_series,
                                                    settings->space)
                          : tvseg_features_of(statistics, cloud->members, settings->space);
    size_t states = group_points(cloud, settings);
    for (size_t round = 0; settings->relative && states > 1 && round < ALIGNMENTS; round++) {
        tvseg_relative_align(&cloud->features, cloud->opens_series, cloud->state, states);
        states = group_points(cloud, settings);
    }
    return states;
}

/* Chooses the space, and clusters in it.  The space of θ has no units of noise to count the states
 * in, so it takes their number from the space of moments. */
static size_t choose_space_and_cluster(const struct tvseg_statistics *statistics,
                                       struct tvseg_state_settings settings, struct cloud *cloud)
{
    if (settings.space == TVSEG_SPACE_USUAL)
        settings.space = tvseg_shape_prevails(statistics, cloud->members) ? TVSEG_SPACE_SHAPE
                                                                          : TVSEG_SPACE_MOMENTS;
    if (settings.space == TVSEG_SPACE_THETA && settings.states == 0 && settings.bandwidth == 0)
        settings.states = cluster(
            statistics, &(struct tvseg_state_settings){.relative = settings.relative}, cloud);
    return cluster(statistics, &settings, cloud);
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

/* Returns how many of the states are in use. */
static size_t number_states(struct tvseg_members members, size_t states,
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
    return tvseg_more(seen, 1);
}

/* What came of a cohort. */
struct outcome {
    size_t found, kept; /* states, before and after short visits were given up */
    size_t runner_up;
};

struct assignment {
    const struct tvseg_statistics *statistics;
    const struct tvseg_cohorts *cohorts;
    const struct tvseg_state_settings *settings;
    struct tvseg_segment *segments;
    struct outcome *outcomes;
};

static void assign_cohort(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct assignment *assignment = context;
    const struct tvseg_state_settings *settings = assignment->settings;
    const struct tvseg_cohort *cohort = &assignment->cohorts->at[index];
    struct tvseg_segment *segments = assignment->segments;
    struct cloud cloud = {0};
    list_present(assignment->statistics, cohort->by_name, &cloud);
    size_t found = cloud.members.count > 0
                       ? choose_space_and_cluster(assignment->statistics, *settings, &cloud)
                       : 1;

    for (size_t i = 0; i < cohort->members.count; i++)
        segments[cohort->members.at[i]].state = 0;
    for (size_t i = 0; i < cloud.members.count; i++)
        segments[cloud.members.at[i]].state = cloud.state[i] + 1;
    fill_gaps(cohort->members, segments);
    if (settings->min_lengths && found > 1) {
        struct tvseg_points points = tvseg_points_stretched(&cloud.features.points, cloud.stretch);
        tvseg_lengthen_visits(assignment->statistics, cloud.members, &points, found,
                              settings->min_lengths, segments);
        tvseg_points_free(&points);
    }
    assignment->outcomes[index] =
        (struct outcome){found, number_states(cohort->members, found, segments), cloud.runner_up};
    tvseg_cells_free(&cloud.cells);
    tvseg_features_free(&cloud.features);
    tvseg_pool_free(&cloud.pool);
}

/* What may need saying about a cohort's states. */
enum remark { TOO_FEW, TOO_BRIEF, DOUBTFUL, REMARKS };

static bool applies(enum remark remark, struct outcome outcome, size_t asked)
{
    if (remark == TOO_FEW)
        return outcome.found < asked;
    if (remark == TOO_BRIEF)
        return outcome.kept < outcome.found;
    return outcome.runner_up > 0 && outcome.runner_up != outcome.kept;
}

/* One note, on the first cohort that the remark applies to. */
static void note(const struct assignment *assignment, enum remark remark, struct tvseg_notes *notes)
{
    const struct tvseg_cohorts *cohorts = assignment->cohorts;
    size_t asked = assignment->settings->states, count = 0, first = 0;
    for (size_t i = cohorts->count; i-- > 0;) {
        if (applies(remark, assignment->outcomes[i], asked)) {
            count++;
            first = i;
        }
    }
    if (count == 0)
        return;
    struct tvseg_text place = {0};
    tvseg_text_append(&place, "", 0);
    if (cohorts->each)
        tvseg_text_printf(&place, " in series \"%s\"", cohorts->at[first].track->series);
    if (assignment->statistics->segments->has_lambda)
        tvseg_text_printf(&place, " at lambda %g", cohorts->at[first].track->lambda);
    if (count > 1)
        tvseg_text_printf(&place, " (and %s in %zu more)",
                          remark == DOUBTFUL ? "so it is" : "too few", count - 1);
    struct outcome outcome = assignment->outcomes[first];
    if (remark == TOO_FEW)
        tvseg_note(notes,
                   "only %zu of the %zu states%s: no more exist, since no more segments differ",
                   outcome.found, asked, place.bytes);
    else if (remark == TOO_BRIEF)
        tvseg_note(notes,
                   "only %zu of the %zu states%s: the rest have no visit as long as --min-length",
                   outcome.kept, outcome.found, place.bytes);
    else
        tvseg_note(notes,
                   "the number of states is doubtful%s: took %zu, and the runner-up is %zu; "
                   "-k settles it",
                   place.bytes, outcome.kept, outcome.runner_up);
    tvseg_text_free(&place);
}

void tvseg_states_assign(const struct tvseg_statistics *statistics,
                         const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings,
                         struct tvseg_segment *segments, struct tvseg_notes *notes)
{
    struct assignment assignment = {statistics, cohorts, settings, segments,
                                    tvseg_alloc(cohorts->count, sizeof(struct outcome))};
    tvseg_parallel_for(cohorts->count, assign_cohort, &assignment);
    for (enum remark remark = 0; remark < REMARKS; remark++)
        note(&assignment, remark, notes);
    free(assignment.outcomes);
}
