#include "state/states.h"

#include <stdlib.h>

#include "base/memory.h"
#include "state/cells.h"
#include "state/modes.h"
#include "state/ward.h"

enum { MOST_CELLS = 1024 };
static const double USUAL_BANDWIDTH = 0.5;

struct tvseg_cohorts tvseg_cohorts_form(const struct tvseg_segments *segments, bool each)
{
    struct tvseg_cohorts cohorts = {
        .at = tvseg_alloc(segments->track_count, sizeof *cohorts.at),
        .members = tvseg_alloc(segments->count, sizeof *cohorts.members),
    };
    size_t *cohort_of_track = tvseg_alloc(segments->track_count, sizeof *cohort_of_track);
    for (size_t t = 0; t < segments->track_count; t++) {
        const struct tvseg_track *track = &segments->tracks[t];
        size_t c = each ? cohorts.count : 0;
        while (c < cohorts.count && segments->has_lambda &&
               cohorts.at[c].track->lambda != track->lambda)
            c++;
        if (c == cohorts.count)
            cohorts.at[cohorts.count++].track = track;
        cohorts.at[c].members.count += track->count;
        cohort_of_track[t] = c;
    }

    size_t *next = tvseg_alloc(cohorts.count, sizeof *next);
    for (size_t c = 0, first = 0; c < cohorts.count; first += cohorts.at[c++].members.count) {
        cohorts.at[c].members.at = cohorts.members + first;
        next[c] = first;
    }
    for (size_t t = 0; t < segments->track_count; t++) {
        for (size_t i = 0; i < segments->tracks[t].count; i++)
            cohorts.members[next[cohort_of_track[t]]++] = segments->tracks[t].first + i;
    }
    free(next);
    free(cohort_of_track);
    return cohorts;
}

void tvseg_cohorts_free(struct tvseg_cohorts *cohorts)
{
    free(cohorts->at);
    free(cohorts->members);
}

static size_t group(const struct tvseg_points *points, const struct tvseg_state_settings *settings,
                    size_t *state)
{
    size_t count = tvseg_cells_cut(points, MOST_CELLS, state);
    struct tvseg_points cells = tvseg_points_centres(points, state, count);
    size_t *state_of_cell = tvseg_alloc(count, sizeof *state_of_cell);
    if (settings->states) {
        struct tvseg_join *joins = tvseg_ward_joins(&cells);
        tvseg_ward_cut(joins, count, settings->states < count ? settings->states : count,
                       state_of_cell);
        free(joins);
    } else {
        tvseg_modes_climb(&cells, settings->bandwidth > 0 ? settings->bandwidth : USUAL_BANDWIDTH,
                          state_of_cell);
    }
    for (size_t i = 0; i < points->count; i++)
        state[i] = state_of_cell[state[i]];
    free(state_of_cell);
    tvseg_points_free(&cells);
    return tvseg_groups_renumber(state, points->count, count);
}

bool tvseg_states_assign(struct tvseg_segments *segments, const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings, struct tvseg_notes *notes,
                         struct tvseg_error *error)
{
    bool read = true;
    for (size_t c = 0; read && c < cohorts->count; c++) {
        struct tvseg_cohort *cohort = &cohorts->at[c];
        struct tvseg_features features;
        read = tvseg_features_read(segments, cohort->members, settings->space, &features, error);
        if (read) {
            size_t *state = tvseg_alloc(cohort->members.count, sizeof *state);
            cohort->states = group(&features.points, settings, state);
            for (size_t i = 0; i < cohort->members.count; i++)
                segments->at[cohort->members.at[i]].state = state[i] + 1;
            free(state);
            if (cohort->states < settings->states)
                tvseg_note(notes, "only %zu states exist", cohort->states);
        }
        tvseg_features_free(&features);
    }
    return read;
}
