/* Gives each segment of a table its state. */
#ifndef TVSEG_STATE_STATES_H
#define TVSEG_STATE_STATES_H

#include "state/cohorts.h"
#include "state/space.h"

struct tvseg_state_settings {
    enum tvseg_space space;
    size_t states;             /* how many, or 0 */
    double bandwidth;          /* or 0; with neither, the number of states is chosen */
    bool plain;                /* reach `states` by the bandwidth alone */
    bool relative;             /* measure each series against itself */
    const size_t *min_lengths; /* for each track, the fewest rows in a visit; or NULL */
};

/* Sets each segment's `state`, from 1 in order of first appearance in its cohort.  Notes where
 * there are fewer states than were asked for, and where their number is doubtful. */
void tvseg_states_assign(const struct tvseg_statistics *statistics,
                         const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings,
                         struct tvseg_segment *segments, struct tvseg_notes *notes);

#endif
