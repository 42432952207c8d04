#include "state/states.h"

#include <stdlib.h>

#include "base/memory.h"
#include "state/cells.h"
#include "state/modes.h"
#include "state/ward.h"

enum { MOST_CELLS = 1024 };
static const double USUAL_BANDWIDTH = 0.5;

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

void tvseg_states_assign(const struct tvseg_statistics *statistics,
                         const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings,
                         struct tvseg_segment *segments, struct tvseg_notes *notes)
{
    for (size_t c = 0; c < cohorts->count; c++) {
        struct tvseg_members members = cohorts->at[c].members;
        struct tvseg_features features = tvseg_features_of(statistics, members, settings->space);
        size_t *state = tvseg_alloc(members.count, sizeof *state);
        size_t states = group(&features.points, settings, state);
        for (size_t i = 0; i < members.count; i++)
            segments[members.at[i]].state = state[i] + 1;
        if (states < settings->states)
            tvseg_note(notes, "only %zu states exist", states);
        free(state);
        tvseg_features_free(&features);
    }
}
