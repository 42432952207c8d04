#include "state/lengthen.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/visits.h"

/* What any move costs a segment, in rows, so that one which nothing forces stays where it is. */
static const double LEAST_COST = 1e-3;

bool tvseg_min_lengths(const struct tvseg_segments *segments, struct tvseg_timespan span,
                       double rate, size_t **lengths, struct tvseg_notes *notes,
                       struct tvseg_error *error)
{
    *lengths = NULL;
    if (tvseg_timespan_is_zero(span))
        return true;
    *lengths = tvseg_alloc(segments->track_count, sizeof **lengths);
    const struct tvseg_track *too_short = NULL;
    for (size_t t = 0; t < segments->track_count; t++) {
        const struct tvseg_track *track = &segments->tracks[t];
        /* One segment is one visit, and may be too short to show a step. */
        double step = tvseg_segments_step(segments, t, rate);
        if (span.seconds > 0 && isnan(step) && track->count > 1)
            return tvseg_segments_fail(segments, track->first, error,
                                       "--min-length is a duration, but the table has no times "
                                       "that show how long a row takes: give --rate");
        (*lengths)[t] = span.seconds > 0 && isnan(step) ? 1 : tvseg_timespan_rows(span, step);
        if (!too_short && track->rows < (*lengths)[t])
            too_short = track;
    }
    if (too_short)
        tvseg_note(notes, "series \"%s\" is shorter than --min-length, so it is one visit",
                   too_short->series);
    return true;
}

struct lengthening {
    const struct tvseg_statistics *statistics;
    const struct tvseg_points *points;
    struct tvseg_points centres;
    double variance; /* of all the points */
};

/* Sets the gain, at most 0, of moving a segment to each state.  It loses next to nothing if that
 * state is as near as its own, and at most its rows if that is far off.  Without this bound, a
 * spike would draw its neighbours into its state.  `point` is NULL for a segment without rows. */
static void fill_gains(const struct lengthening *lengthening, const double *point, double rows,
                       size_t own, double *gains)
{
    const struct tvseg_points *centres = &lengthening->centres;
    for (size_t k = 0; point && k < centres->count; k++)
        gains[k] = tvseg_squared_distance(centres->dimensions, point, tvseg_point(centres, k));
    double least = gains[own];
    for (size_t k = 0; k < centres->count; k++)
        gains[k] = -LEAST_COST - rows * fdim(gains[k], least) / (gains[k] + lengthening->variance);
    gains[own] = 0;
}

/* `next` is the first point of the track.  Returns the one after its last. */
static size_t lengthen_track(const struct lengthening *lengthening, const struct tvseg_track *track,
                             size_t min_length, size_t next, struct tvseg_segment *segments)
{
    size_t states = lengthening->centres.count;
    struct tvseg_segment *at = segments + track->first;
    struct tvseg_pool pool = {0};
    size_t *lengths = tvseg_pool_alloc(&pool, track->count, sizeof *lengths);
    size_t *path = tvseg_pool_alloc(&pool, track->count, sizeof *path);
    double *gains = tvseg_pool_doubles(&pool, track->count * states);
    for (size_t i = 0; i < track->count; i++) {
        double rows = lengthening->statistics->rows[track->first + i];
        lengths[i] = at[i].end - at[i].start;
        fill_gains(lengthening, rows > 0 ? tvseg_point(lengthening->points, next++) : NULL, rows,
                   at[i].state - 1, gains + i * states);
    }
    tvseg_long_visits(track->count, states, lengths, gains, min_length, path);
    for (size_t i = 0; i < track->count; i++)
        at[i].state = path[i] + 1;
    tvseg_pool_free(&pool);
    return next;
}

static int compare_with_track(const void *key, const void *element)
{
    size_t segment = *(const size_t *)key;
    const struct tvseg_track *track = element;
    return (segment >= track->first + track->count) - (segment < track->first);
}

void tvseg_lengthen_visits(const struct tvseg_statistics *statistics, struct tvseg_members members,
                           const struct tvseg_points *points, size_t states,
                           const size_t *min_lengths, struct tvseg_segment *segments)
{
    const struct tvseg_segments *table = statistics->segments;
    size_t *state = tvseg_alloc(members.count, sizeof *state);
    for (size_t i = 0; i < members.count; i++)
        state[i] = segments[members.at[i]].state - 1;
    struct lengthening lengthening = {statistics, points,
                                      tvseg_points_centres(points, state, states),
                                      pow(tvseg_points_spread(points), 2)};
    free(state);
    for (size_t next = 0; next < members.count;) {
        const struct tvseg_track *track =
            bsearch(&members.at[next], table->tracks, table->track_count, sizeof *track,
                    compare_with_track);
        next =
            lengthen_track(&lengthening, track, min_lengths[track - table->tracks], next, segments);
    }
    tvseg_points_free(&lengthening.centres);
}
